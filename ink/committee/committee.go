// Package committee is a regression model that needs no tuning: it blends
// bounded learners of several temperaments by their record, and wraps the
// result in an interval that is calibrated as labels come.
//
// A label may come long after its prediction, so each [Prediction] is kept by
// the caller and handed back to [Committee.Learn] with the label.
package committee

import (
	"fmt"
	"math"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
)

// A Committee predicts a number from a vector. It allocates nothing in Predict
// and Learn, and is for one goroutine at a time.
type Committee struct {
	options  Options
	inputs   *scale.Inputs
	present  scale.Guard // of a forecast's target
	labels   scale.Guard // of what the learners learn
	learners []*nystrom.Learner
	blend    blend
	interval interval
	record   record

	lastLabel       float64
	samples, issued int64
	disowned        int64 // predictions up to this serial were made from wild labels
	s               []float64
}

// New returns a committee for vectors of this many inputs.
func New(inputs int, options Options) (*Committee, error) {
	configs, err := options.complete(inputs)
	if err != nil {
		return nil, err
	}
	c := &Committee{
		options:  options,
		inputs:   scale.NewInputs(inputs),
		blend:    newBlend(options.members()),
		interval: newInterval(options.Coverage),
		s:        make([]float64, inputs),
	}
	scratch := nystrom.NewScratch(inputs, options.Budget)
	for _, config := range configs {
		c.learners = append(c.learners, nystrom.New(config, c.inputs, scratch))
	}
	return c, nil
}

// members counts the learners and the last-value member.
func (o *Options) members() int { return len(o.Learners) + 1 }

// Vet takes each new, finite reading of a forecast's target. It returns the
// value to use as input and as label, which differs only for a glitch.
func (c *Committee) Vet(reading float64) float64 {
	value, _ := c.present.Add(reading, true)
	return value
}

// Predict fills p with the prediction for x. Its Value is NaN until a label has
// been learnt. It panics if x has the wrong length or is not finite.
func (c *Committee) Predict(p *Prediction, x []float64) {
	if len(x) != len(c.s) || !scale.Finite(x) {
		panic(fmt.Sprintf("committee: Predict needs %d finite inputs", len(c.s)))
	}
	if p.inputs == nil {
		*p = c.Predictions(1)[0]
	}
	c.inputs.Observe(p.inputs, x)
	c.issued++
	p.serial, p.base, p.Baseline = c.issued, 0, c.lastLabel
	if c.options.Forecast {
		p.base, p.Baseline = x[0], x[0]
	}
	p.Value, p.HalfWidth, p.Novelty, p.Ready = math.NaN(), math.NaN(), 1, false
	if c.samples == 0 {
		return
	}
	c.inputs.Place(c.s, p.inputs)
	for i, l := range c.learners {
		change, novelty := l.Predict(c.s)
		if p.members[i] = p.base + change; i == 0 {
			p.Novelty = novelty
		}
	}
	p.members[len(c.learners)] = p.Baseline
	if p.Value = p.members[0]; len(c.learners) > 1 {
		p.Value = c.blend.combine(p.members)
	}
	p.HalfWidth, p.Ready = c.interval.halfWidth(p.Value), c.interval.ready()
}

// Learn takes y as the label of p, and reports whether it did: a glitch, or a
// label that is not finite, is left out. Give each prediction at most one label.
func (c *Committee) Learn(p *Prediction, y float64) bool {
	if math.IsNaN(y - y) {
		return false
	}
	c.samples++
	// A forecast's level was vetted already, so a run of large changes is one jump seen many times.
	change, verdict := c.labels.Add(y-p.base, !c.options.Forecast)
	switch verdict {
	case scale.Ignored:
		return false
	case scale.Disowned:
		c.startAfresh()
	}
	c.lastLabel = p.base + change
	if !math.IsNaN(p.Value) && p.serial > c.disowned {
		c.blend.learn(p.members, p.Value, c.lastLabel)
		c.interval.learn(c.lastLabel-p.Value, math.Abs(y-p.Value) > p.HalfWidth, c.issued-p.serial, c.labels.Deviation())
		c.record.add(p, c.lastLabel)
	}
	if c.inputs.Stale() {
		c.inputs.Adopt()
		for _, l := range c.learners {
			l.Rescale()
		}
	}
	c.inputs.Place(c.s, p.inputs)
	for _, l := range c.learners {
		l.Learn(p.inputs, c.s, change)
	}
	return true
}

// startAfresh drops what was learnt from labels that have turned out to be wild.
func (c *Committee) startAfresh() {
	for _, l := range c.learners {
		l.Reset()
	}
	c.blend.reset()
	c.interval, c.record, c.disowned = newInterval(c.options.Coverage), record{}, c.issued
}
