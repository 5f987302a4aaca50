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

	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/scale"
)

// A Committee predicts a number from a vector. It allocates nothing in Predict
// and Learn, and is for one goroutine at a time.
type Committee struct {
	options  Options
	present  scale.Guard // of a forecast's target
	group    *guarded.Group
	finisher *finisher
	record   record

	lastLabel float64
}

// New returns a committee for vectors of this many inputs.
func New(inputs int, options Options) (*Committee, error) {
	members, err := options.complete(inputs)
	if err != nil {
		return nil, err
	}
	c := &Committee{options: options, finisher: newFinisher(&options)}
	c.group = guarded.New(members, c.finisher.blend.weights, c.finisher)
	return c, nil
}

// Screen takes each new, finite reading of a forecast's target. It returns the
// values to use as input and as label, which differ from it only for a glitch.
func (c *Committee) Screen(reading float64) (input, label float64) {
	value, verdict := c.present.Add(reading, true)
	if verdict == scale.Recurrent {
		return c.present.Last(), reading // the learners get their chance to foresee it
	}
	return value, value
}

// Vet is the earlier name of Screen.
//
// Deprecated: Use [Committee.Screen].
func (c *Committee) Vet(reading float64) (input, label float64) { return c.Screen(reading) }

// Predict fills p with the prediction for x. Its Value is NaN until a label has
// been learnt. It panics if x has the wrong length or is not finite.
func (c *Committee) Predict(p *Prediction, x []float64) {
	if len(x) != c.group.Inputs() || !scale.Finite(x) {
		panic(fmt.Sprintf("committee: Predict needs %d finite inputs", c.group.Inputs()))
	}
	if len(p.estimates) != len(c.finisher.blend.weights) {
		*p = c.Predictions(1)[0]
	}
	p.patched = c.group.Observe(p.inputs, x)
	c.finisher.issued++
	p.serial, p.age, p.base, p.Baseline = c.finisher.issued, float64(c.finisher.issued-c.finisher.labelled), 0, c.lastLabel
	if c.options.Forecast {
		p.base = scale.Bounded(x[0])
		p.Baseline = p.base
	}
	p.Value, p.HalfWidth, p.Novelty, p.Ready = math.NaN(), math.NaN(), 1, false
	if c.group.Samples() == 0 {
		return
	}
	last := len(p.estimates) - 1
	p.estimates[last], p.confidence[last] = p.base, 1 // a forecast's last one is "no change"
	c.group.Predict(p.estimates, p.confidence, p.inputs)
	p.Novelty = p.confidence[0]
	for i := range c.group.Members {
		p.estimates[i], p.confidence[i] = p.base+p.estimates[i], 1+leastConfidence-p.confidence[i]
	}
	p.blended = c.finisher.blend.combine(p.estimates, p.confidence)
	p.hints = hints{p.Baseline - p.blended, c.finisher.correction.lastError, c.finisher.correction.drift}
	shift, trust := c.finisher.correction.apply(p.hints, p.age)
	p.Value = p.blended + shift
	p.HalfWidth, p.Ready = c.finisher.interval.halfWidth(p.Value, trust, c.group.Deviation()), c.finisher.interval.ready()
}

// Learn takes y as the label of p, and reports whether it believed it: a glitch,
// or a label that is not finite, is left out. Give each prediction at most one label.
func (c *Committee) Learn(p *Prediction, y float64) bool {
	if math.IsNaN(y - y) {
		return false
	}
	expected := p.blended - p.base
	if math.IsNaN(p.Value) {
		expected = math.NaN()
	}
	// A forecast's level was screened already, so a run of large changes is one jump seen many times.
	change, verdict := c.group.Screen(p.inputs, y-p.base, expected, !c.options.Forecast)
	if verdict == scale.Shifted {
		c.record = record{}
	}
	if y = p.base + change; verdict != scale.Ignored && verdict != scale.Recurrent && p.serial > c.finisher.labelled {
		c.finisher.labelled, c.lastLabel = p.serial, y
	}
	if verdict == scale.Ignored || p.patched && c.Size() > 0 || p.serial <= c.finisher.faulty {
		c.group.Pass()
		return verdict != scale.Ignored
	}
	if !math.IsNaN(p.Value) && p.serial > c.finisher.outdated {
		c.judge(p, y)
	}
	c.group.Learn(p.inputs, change)
	return true
}

// judge scores a prediction as it was issued.
func (c *Committee) judge(p *Prediction, y float64) {
	overlap := float64(max(c.finisher.issued-p.serial, 0))
	if len(c.group.Members) > 1 {
		c.finisher.blend.learn(p.estimates, p.confidence, p.blended, y)
		c.finisher.correction.learn(p.hints, p.age, y-p.blended, overlap)
	}
	c.finisher.interval.learn(p, y, overlap)
	c.record.add(p, y)
}
