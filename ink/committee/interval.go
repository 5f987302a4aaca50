package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/band"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	trackingRate = 0.1 // η when no other prediction awaits its label
	seedLabels   = 30  // before there is an interval
	errorLabels  = 500 // over which the typical error is averaged, in the long run

	leastFactor, mostFactor = 0.01, 100

	// The width has floors, so that a long constant stretch cannot collapse it.
	floorOfLabels = 1e-3 // times the labels' deviation
	floorOfValue  = 1e-12
	floorAbsolute = 1e-30
)

// interval tracks one half-width, for all conditions, that the chosen share of labels falls within:
// the typical error, times what would be right for Gaussian errors, times a
// factor. The factor assumes nothing. A miss raises it and a hit lowers it, in
// steps that balance at the chosen coverage.
type interval struct {
	coverage, gaussian float64
	factor             float64
	typical            float64 // mean absolute error
	uncorrected        float64 // the same of the blend alone, which is what remains when labels stop
	labels             float64
}

func newInterval(coverage float64) interval {
	return interval{coverage: coverage, gaussian: band.Gaussian(coverage), factor: 1}
}

func (v *interval) ready() bool { return v.labels >= seedLabels }

// learn takes the label of p, which overlapped with so many other predictions. Only the share own of its error counts.
func (v *interval) learn(p *Prediction, y, own, overlap float64) {
	v.labels++
	// Early errors are soon out of date, so the average starts short.
	span := min(1+v.labels/4, errorLabels)
	v.typical += (own*math.Abs(y-p.Value) - v.typical) / span
	v.uncorrected += (own*math.Abs(y-p.blended) - v.uncorrected) / span
	if !p.Ready {
		return
	}
	excess := v.coverage - 1
	if math.Abs(y-p.Value) > p.HalfWidth {
		excess = v.coverage
	}
	// Feedback that comes late would make a fast tracker swing.
	v.factor *= math.Exp(excess * trackingRate / math.Sqrt(1+overlap))
	v.factor = max(leastFactor, min(v.factor, mostFactor))
}

func (v *interval) code(c *state.Codec) { c.Float(&v.factor, &v.typical, &v.uncorrected, &v.labels) }
