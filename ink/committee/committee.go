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
	options    Options
	inputs     *scale.Inputs
	present    scale.Guard // of a forecast's target
	labels     scale.Guard // of what the members learn
	relevance  scale.Relevance
	members    []member
	blend      blend
	correction correction
	interval   interval
	record     record

	lastLabel           float64
	samples, nextReview int64
	// Predictions are numbered. These are the last one made, the last one
	// labelled, and the last one made from labels that turned out to be wild.
	issued, labelled, disowned int64

	s, gradient, partial []float64
}

// New returns a committee for vectors of this many inputs.
func New(inputs int, options Options) (*Committee, error) {
	configs, err := options.complete(inputs)
	if err != nil {
		return nil, err
	}
	vector := func() []float64 { return make([]float64, inputs) }
	c := &Committee{
		options:    options,
		inputs:     scale.NewInputs(inputs),
		relevance:  scale.NewRelevance(inputs),
		blend:      newBlend(options.estimates()),
		interval:   newInterval(options.Coverage),
		nextReview: soonestReview,
		s:          vector(), gradient: vector(), partial: vector(),
	}
	scratch := nystrom.NewScratch(inputs, options.Budget)
	for i, config := range configs {
		lens := scale.NewLens(c.inputs, options.Learners[i].focus)
		c.members = append(c.members, member{nystrom.New(config, lens, scratch), lens, vector()})
	}
	return c, nil
}

// Vet takes each new, finite reading of a forecast's target. It returns the
// values to use as input and as label, which differ from it only for a glitch.
func (c *Committee) Vet(reading float64) (input, label float64) {
	value, verdict := c.present.Add(reading, true)
	if verdict == scale.Recurrent {
		return c.present.Last(), reading // the learners get their chance to foresee it
	}
	return value, value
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
	p.patched = c.inputs.Observe(p.inputs, x)
	c.issued++
	p.serial, p.age, p.base, p.Baseline = c.issued, float64(c.issued-c.labelled), 0, c.lastLabel
	if c.options.Forecast {
		p.base = scale.Bounded(x[0])
		p.Baseline = p.base
	}
	p.Value, p.HalfWidth, p.Novelty, p.Ready = math.NaN(), math.NaN(), 1, false
	if c.samples == 0 {
		return
	}
	c.inputs.Place(c.s, p.inputs)
	last := len(p.estimates) - 1
	p.estimates[last], p.confidence[last] = p.base, 1 // a forecast's last one is "no change"
	for i := range c.members {
		m := &c.members[i]
		change, novelty := m.Predict(m.see(c.s))
		if p.estimates[i], p.confidence[i] = p.base+change, 1+leastConfidence-novelty; i == 0 {
			p.Novelty = novelty
		}
	}
	p.blended = c.blend.combine(p.estimates, p.confidence)
	p.hints = hints{p.Baseline - p.blended, c.correction.lastError, c.correction.drift}
	shift, trust := c.correction.apply(p.hints, p.age)
	p.Value = p.blended + shift
	p.HalfWidth, p.Ready = c.interval.halfWidth(p.Value, trust, c.labels.Deviation()), c.interval.ready()
}

// Learn takes y as the label of p, and reports whether it believed it: a glitch,
// or a label that is not finite, is left out. Give each prediction at most one label.
func (c *Committee) Learn(p *Prediction, y float64) bool {
	if math.IsNaN(y - y) {
		return false
	}
	c.samples++
	c.labels.Expect(y-p.base, p.Value-p.base)
	// A forecast's level was vetted already, so a run of large changes is one jump seen many times.
	change, verdict := c.labels.Add(y-p.base, !c.options.Forecast)
	if verdict == scale.Disowned {
		c.startAfresh()
	}
	if y = p.base + change; verdict != scale.Ignored && verdict != scale.Recurrent && p.serial > c.labelled {
		c.labelled, c.lastLabel = p.serial, y
	}
	if verdict == scale.Ignored || p.patched && c.Size() > 0 {
		for _, m := range c.members {
			m.Pass()
		}
		return verdict != scale.Ignored
	}
	if !math.IsNaN(p.Value) && p.serial > c.disowned {
		c.judge(p, y)
	}
	c.rescale()
	c.inputs.Place(c.s, p.inputs)
	if c.options.focused() && c.samples%slopeEvery == 0 {
		c.noteSlope()
	}
	for i := range c.members {
		m := &c.members[i]
		m.Learn(p.inputs, m.see(c.s), change)
	}
	return true
}

// judge scores a prediction as it was issued.
func (c *Committee) judge(p *Prediction, y float64) {
	overlap := float64(max(c.issued-p.serial, 0))
	if len(c.members) > 1 {
		c.blend.learn(p.estimates, p.confidence, p.blended, y)
		c.correction.learn(p.hints, p.age, y-p.blended, overlap)
	}
	c.interval.learn(p, y, overlap)
	c.record.add(p, y)
}

// startAfresh drops what was learnt from labels that have turned out to be wild, or out of date.
func (c *Committee) startAfresh() {
	for _, m := range c.members {
		m.Reset()
	}
	c.relevance.Reset()
	c.blend.reset()
	c.correction, c.interval, c.record = correction{}, newInterval(c.options.Coverage), record{}
	c.disowned = c.issued
}
