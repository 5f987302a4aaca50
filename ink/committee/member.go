package committee

import (
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/mat"
)

const (
	slopeEvery = 4 // labels between looks at the estimate's slope

	// The bandwidths are reviewed whenever the labels have grown by a quarter, within these limits.
	soonestReview, latestReview = 100, 5000
)

// A member is a learner, and the lens through which it sees the inputs.
type member struct {
	*nystrom.Learner
	lens *scale.Lens
	s    []float64
}

// see returns the standardised sample in the member's coordinates.
func (m *member) see(standardised []float64) []float64 {
	m.lens.Stretch(m.s, standardised)
	return m.s
}

// noteSlope adds the blend's gradient at c.s to what is known of the inputs' relevance.
func (c *Committee) noteSlope() {
	clear(c.gradient)
	for i := range c.members {
		if m, weight := &c.members[i], c.blend.weights[i]; weight > 0 {
			m.Gradient(c.partial, m.see(c.s))
			m.lens.Stretch(c.partial, c.partial)
			mat.Axpy(c.gradient, weight, c.partial)
		}
	}
	c.relevance.Add(c.gradient)
}

// rescale follows the inputs' scales when they have moved, and their relevance when a review is due.
func (c *Committee) rescale() {
	moved, review := c.inputs.Stale(), c.samples >= c.nextReview
	if moved {
		c.inputs.Adopt()
	}
	for i := range c.members {
		if m := &c.members[i]; review && m.lens.Refocus(&c.relevance) || moved {
			m.Rescale()
		}
	}
	if review {
		c.relevance.Fade()
		c.nextReview = c.samples + max(soonestReview, min(c.samples/4, latestReview))
	}
}
