package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	trackingRate = 0.1 // η when no other prediction awaits its label
	seedLabels   = 30  // labels whose errors set the first width
	recentLabels = 20  // labels over which the recent error is averaged

	// The width has floors, so that a long constant stretch cannot collapse it.
	floorOfRecent = 0.05 // times the recent error
	floorOfLabels = 1e-3 // times the labels' deviation
	floorOfValue  = 1e-12
	floorAbsolute = 1e-30
)

// interval tracks the half-width that the chosen share of labels falls within.
// It assumes nothing of the errors: a miss widens it and a hit narrows it, in
// steps that balance at the chosen coverage.
type interval struct {
	coverage float64
	quantile float64 // of a standard normal at that coverage
	spread   float64 // half-width over quantile, which survives a change of coverage
	recent   float64 // mean absolute error
	labels   float64
}

func newInterval(coverage float64) interval {
	return interval{coverage: coverage, quantile: math.Sqrt2 * math.Erfinv(coverage)}
}

func (v *interval) ready() bool { return v.labels >= seedLabels }

func (v *interval) halfWidth(value float64) float64 {
	if !v.ready() {
		return math.NaN()
	}
	return max(v.quantile*v.spread, floorOfValue*math.Abs(value), floorAbsolute)
}

// learn takes one label's error, whether it fell outside the interval that was
// issued for it, and how many predictions have been issued since.
func (v *interval) learn(miss float64, outside bool, since int64, labelDeviation float64) {
	seeding := !v.ready()
	v.labels++
	v.recent += (math.Abs(miss) - v.recent) / min(v.labels, recentLabels)
	if seeding {
		v.spread = v.recent * math.Sqrt(math.Pi/2)
		return
	}
	// Feedback that comes late would make a fast tracker swing.
	step := trackingRate / math.Sqrt(float64(1+max(since, 0)))
	if outside {
		v.spread *= math.Exp(step * v.coverage)
	} else {
		v.spread *= math.Exp(-step * (1 - v.coverage))
	}
	v.spread = min(max(v.spread, floorOfRecent*v.recent, floorOfLabels*labelDeviation), scale.Largest)
}

func (v *interval) code(c *state.Codec) { c.Float(&v.spread, &v.recent, &v.labels) }
