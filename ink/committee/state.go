package committee

import (
	"github.com/inkling-edge/inkling/ink/state"
)

// Code saves or loads all that c has learnt. The options are not saved: load
// into a committee with the same inputs and learners.
// After an error in loading, c is not fit for use.
func (c *Committee) Code(codec *state.Codec) {
	codec.Int64(&c.samples, &c.nextReview, &c.issued, &c.labelled, &c.disowned)
	codec.Float(&c.lastLabel)
	c.inputs.Code(codec)
	c.present.Code(codec)
	c.labels.Code(codec)
	c.relevance.Code(codec)
	c.blend.code(codec)
	c.correction.code(codec)
	c.interval.code(codec)
	c.record.code(codec)
	for _, m := range c.members {
		m.lens.Code(codec)
		m.Code(codec)
	}
}

// Code saves or loads a prediction that came from [Committee.Predictions].
func (p *Prediction) Code(codec *state.Codec) {
	codec.Optional(&p.Value, &p.HalfWidth)
	codec.Float(&p.Novelty, &p.Baseline, &p.age, &p.base, &p.blended)
	codec.Bool(&p.Ready, &p.patched)
	codec.Int64(&p.serial)
	codec.Floats(p.inputs, p.estimates, p.confidence, p.hints[:])
}
