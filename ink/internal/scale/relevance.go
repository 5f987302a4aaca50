package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	leastRelevance = 0.03 // added to each input's, whose mean is 1, so that none is lost for good
	keptEvidence   = 0.3  // the share of the slopes that outlives a review
	leastChange    = 0.05 // in a weight, that is worth a rescale
)

// Relevance learns how much each input matters, as the mean squared slope of
// the estimate along it. A kernel that is narrower along the steep inputs fits
// them better, which makes the slopes truer in turn.
type Relevance struct {
	slopes []float64 // Σ(∂f/∂s)², by standardised input
}

// NewRelevance returns a Relevance that knows nothing of n inputs.
func NewRelevance(n int) Relevance { return Relevance{make([]float64, n)} }

// Add takes the gradient at one sample, with respect to the standardised inputs.
func (r *Relevance) Add(gradient []float64) {
	if !Finite(gradient) {
		return
	}
	for i, slope := range gradient {
		r.slopes[i] += min(slope*slope, Largest*Largest)
	}
}

// Fade lets newer slopes outweigh those that have been acted on.
func (r *Relevance) Fade() {
	for i := range r.slopes {
		r.slopes[i] *= keptEvidence
	}
}

// Reset forgets every slope.
func (r *Relevance) Reset() { clear(r.slopes) }

// Code saves or loads r.
func (r *Relevance) Code(c *state.Codec) { c.Floats(r.slopes) }

// A Lens standardises inputs and stretches each by its relevance, which gives
// each its own bandwidth. The squares of the weights average 1.
type Lens struct {
	inputs        *Inputs
	focus         float64
	weights, next []float64
}

// NewLens returns a lens that weighs all inputs alike. With a focus of 0 it always
// will; with 1 the weights become proportional to the slopes.
func NewLens(inputs *Inputs, focus float64) *Lens {
	n := len(inputs.guards)
	l := &Lens{inputs, focus, make([]float64, n), make([]float64, n)}
	for i := range l.weights {
		l.weights[i] = 1
	}
	return l
}

// Place writes the standardised and weighted x to dst.
func (l *Lens) Place(dst, x []float64) {
	l.inputs.Place(dst, x)
	l.Stretch(dst, dst)
}

// Stretch multiplies by the weights. It takes a standardised sample to the lens's
// coordinates, and a gradient in those coordinates to one in standardised inputs.
func (l *Lens) Stretch(dst, s []float64) {
	for i, weight := range l.weights {
		dst[i] = weight * s[i]
	}
}

// Refocus adopts the weights that r calls for, if they differ enough, and reports whether it did.
func (l *Lens) Refocus(r *Relevance) bool {
	var mean, norm, change float64
	n := float64(len(l.weights))
	for _, slope := range r.slopes {
		mean += slope / n
	}
	if l.focus == 0 || !(mean > 0) {
		return false
	}
	for i, slope := range r.slopes {
		l.next[i] = math.Pow(max(slope/mean, 0)+leastRelevance, l.focus)
		norm += l.next[i] / n
	}
	for i := range l.next {
		l.next[i] = math.Sqrt(l.next[i] / norm)
		change = max(change, math.Abs(l.next[i]-l.weights[i]))
	}
	if !(change > leastChange) {
		return false
	}
	copy(l.weights, l.next)
	return true
}

// Code saves or loads l.
func (l *Lens) Code(c *state.Codec) { c.Floats(l.weights) }
