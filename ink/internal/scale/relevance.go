package scale

import "github.com/inkling-edge/inkling/ink/state"

// keptEvidence is the share of the slopes that outlives a review.
const keptEvidence = 0.3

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

// Copy makes r the same as from.
func (r *Relevance) Copy(from *Relevance) { copy(r.slopes, from.slopes) }

// Reset forgets every slope.
func (r *Relevance) Reset() { clear(r.slopes) }

// Code saves or loads r.
func (r *Relevance) Code(c *state.Codec) { c.Floats(r.slopes) }
