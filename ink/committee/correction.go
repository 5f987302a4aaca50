package committee

import (
	"github.com/inkling-edge/inkling/ink/internal/shares"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	driftRate      = 0.1  // of the running mean of the blend's errors
	leastShrinkage = 0.02 // of the coefficients
	priorLabels    = 20   // independent labels at which the coefficients are shrunk by half
)

// hints are what the latest labels say the blend is missing: the way to the
// last known value, the last error, and the mean of the recent ones.
type hints [3]float64

// correction adds to the blend a share of each hint, fitted by least squares.
// What the inputs do not explain often persists from one label to the next.
type correction struct {
	lastError, drift float64
	usualAge         float64 // of the last label, in predictions, when a labelled prediction was made
	labels           float64
	shares           shares.Shares
}

// apply returns the correction, and how far it was trusted. Labels may stop for
// good, so trust fades once the last one is much older than usual.
func (c *correction) apply(h hints, age float64) (shift, trust float64) {
	trust = min(1, (2*c.usualAge+1)/max(age, 1))
	trust *= trust
	return trust * c.shares.Sum(h[:]), trust
}

// learn takes the blend's error on a prediction that had these hints, and that
// overlapped with so many others. Overlapping errors say less than their number.
func (c *correction) learn(h hints, age, miss, overlap float64) {
	c.lastError = miss
	c.drift += driftRate * (miss - c.drift)
	c.labels = shares.Memory*c.labels + 1
	c.usualAge += (age - c.usualAge) / min(c.labels, 100)
	shrinkage := 1 + leastShrinkage + priorLabels*(1+overlap)/c.labels
	c.shares.Learn(h[:], miss, 1, shrinkage, 1)
}

func (c *correction) forgetErrors() { c.lastError, c.drift = 0, 0 }

func (c *correction) code(codec *state.Codec) {
	codec.Float(&c.lastError, &c.drift, &c.usualAge, &c.labels)
	c.shares.Code(codec, len(hints{}))
}
