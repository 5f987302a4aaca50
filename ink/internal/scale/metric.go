package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	leastRelevance = 0.03 // added to each input's, whose mean is 1, so that none is lost for good
	leastChange    = 0.05 // in a weight, that is worth a rescale
)

// A Metric standardises inputs and stretches each by its relevance, which gives
// each its own bandwidth. The squares of the weights average 1.
type Metric struct {
	inputs        *Inputs
	focus         float64
	weights, next []float64
}

// NewMetric returns a metric that weighs all inputs alike. With a focus of 0 it always
// will; with 1 the weights become proportional to the slopes.
func NewMetric(inputs *Inputs, focus float64) *Metric {
	n := len(inputs.guards)
	m := &Metric{inputs, focus, make([]float64, n), make([]float64, n)}
	for i := range m.weights {
		m.weights[i] = 1
	}
	return m
}

// Place writes the standardised and weighted x to dst.
func (m *Metric) Place(dst, x []float64) {
	m.inputs.Place(dst, x)
	m.Weigh(dst, dst)
}

// Weigh multiplies by the weights. It takes a standardised sample to the metric's
// coordinates, and a gradient in those coordinates to one in standardised inputs.
func (m *Metric) Weigh(dst, s []float64) {
	for i, weight := range m.weights {
		dst[i] = weight * s[i]
	}
}

// Update adopts the weights that r calls for, if they differ enough, and reports whether it did.
func (m *Metric) Update(r *Relevance) bool {
	var mean, norm, change float64
	n := float64(len(m.weights))
	for _, slope := range r.slopes {
		mean += slope / n
	}
	if m.focus == 0 || !(mean > 0) {
		return false
	}
	for i, slope := range r.slopes {
		m.next[i] = math.Pow(max(slope/mean, 0)+leastRelevance, m.focus)
		norm += m.next[i] / n
	}
	for i := range m.next {
		m.next[i] = math.Sqrt(m.next[i] / norm)
		change = max(change, math.Abs(m.next[i]-m.weights[i]))
	}
	if !(change > leastChange) {
		return false
	}
	copy(m.weights, m.next)
	return true
}

// Copy gives m the weights of from.
func (m *Metric) Copy(from *Metric) { copy(m.weights, from.weights) }

// Inherit takes the weights of old's inputs. See [Rearrange].
func (m *Metric) Inherit(old *Metric, from []int) {
	// Distances are divided by the number of inputs, and those that stay should keep theirs.
	Rearrange(m.weights, old.weights, from, 1)
	for i := range m.weights {
		if m.focus > 0 {
			m.weights[i] *= math.Sqrt(float64(len(m.weights)) / float64(len(old.weights)))
		}
	}
}

// Code saves or loads m.
func (m *Metric) Code(c *state.Codec) { c.Floats(m.weights) }
