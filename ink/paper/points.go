package paper

import (
	"math"

	"github.com/inkling-edge/inkling/mat"
)

// DefaultBandwidth is the kernel's width on d standardised inputs. It grows as
// the distances between samples do, and matches the bounded learner's default.
func DefaultBandwidth(d int) float64 { return 1.4 * math.Sqrt(float64(d)) }

// place returns the samples in units of the bandwidth, where the kernel is
// exp(−‖x−x′‖²/2). A bandwidth of zero standardises them first. Either way they
// are centred, which changes no distance and spares the learner large norms.
func place(samples [][]float64, bandwidth float64) [][]float64 {
	d, n := len(samples[0]), float64(len(samples))
	points := make([][]float64, len(samples))
	for i := range points {
		points[i] = make([]float64, d)
	}
	for j := range d {
		// Offsets from the first value are exactly zero for a constant input.
		first, mean, spread := samples[0][j], 0.0, 0.0
		for _, x := range samples {
			mean += (x[j] - first) / n
		}
		for _, x := range samples {
			spread = math.Hypot(spread, x[j]-first-mean)
		}
		width := bandwidth
		if width == 0 {
			width = DefaultBandwidth(d) * spread / math.Sqrt(n)
		}
		for i, x := range samples {
			if width != 0 {
				points[i][j] = (x[j] - first - mean) / width
			}
		}
	}
	return points
}

// gaussianColumn returns the kernel column of the last of the points.
func gaussianColumn(points [][]float64) []float64 {
	last := points[len(points)-1]
	column := make([]float64, len(points))
	for i, point := range points {
		for j, x := range point {
			column[i] -= (x - last[j]) * (x - last[j]) / 2
		}
		column[i] = max(column[i], -1000) // far enough to give 0, and never infinite
	}
	mat.Exp(column)
	return column
}
