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
	"slices"

	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Committee predicts a number from a vector. It allocates nothing in Predict
// and Learn, and is for one goroutine at a time.
type Committee struct {
	options  Options
	present  scale.Screen // of a forecast's target
	filler   *filler      // nil without FillMissing
	group    *guarded.Group
	circle   *circle // nil unless it is a soft sensor with a Period
	finisher *finisher
	record   record

	lastLabel             float64
	estimates, confidence []float64 // scratch
}

// New returns a committee for vectors of this many inputs.
func New(inputs int, options Options) (*Committee, error) {
	members, err := options.complete(inputs)
	if err != nil {
		return nil, err
	}
	c := &Committee{options: options, finisher: newFinisher(&options)}
	c.estimates, c.confidence = make([]float64, options.estimates()), make([]float64, options.estimates())
	c.group = guarded.New(members, c.finisher.blend.weights, c.finisher)
	if options.circular() {
		c.circle = newCircle(period(options.Period), members, c.finisher.blend.weights)
	}
	if options.FillMissing {
		c.filler = newFiller(inputs)
	}
	return c, nil
}

// Screen takes each new, finite reading of a forecast's target. It returns the values to use
// as input and as label, which differ from it only for a spike that nothing has borne out.
func (c *Committee) Screen(reading float64) (input, label float64) {
	if c.options.Period > 0 {
		return reading, reading // no direction is wild
	}
	return c.present.Add(reading)
}

// Vet is the earlier name of Screen.
//
// Deprecated: Use [Committee.Screen].
func (c *Committee) Vet(reading float64) (input, label float64) { return c.Screen(reading) }

// Stands says that the last reading given to Screen has stood for so many of its
// sensor's usual intervals, and reports whether it should now be used after all.
func (c *Committee) Stands(intervals float64) bool { return c.present.Stands(intervals) }

// Predictions returns n predictions that Predict can fill without allocating.
func (c *Committee) Predictions(n int) []Prediction {
	inputs, estimates := c.group.Inputs(), c.options.estimates()
	values := make([]float64, n*(inputs+2*estimates))
	take := func(n int) (part []float64) {
		part, values = values[:n:n], values[n:]
		return part
	}
	predictions := make([]Prediction, n)
	for i := range predictions {
		predictions[i] = Prediction{inputs: take(inputs), estimates: take(estimates), confidence: take(estimates)}
	}
	return predictions
}

// Predict fills p with the prediction for x. Its Value is NaN until a label has been learnt.
// It panics if x has the wrong length or is not finite, but for the NaNs that FillMissing allows.
func (c *Committee) Predict(p *Prediction, x []float64) { c.PredictAt(p, x, 0) }

// PredictAt is Predict for a label at an hour of the day, from 0 to 23, which the bounds then follow too.
func (c *Committee) PredictAt(p *Prediction, x []float64, hour int) {
	f := c.finisher
	if len(p.estimates) != len(f.blend.weights) {
		*p = c.Predictions(1)[0]
	}
	c.observe(p, x)
	f.issued++
	p.serial, p.age, p.base, p.Baseline = f.issued, float64(f.issued-f.labelled), 0, c.lastLabel
	if c.options.Forecast {
		p.base = scale.Bounded(x[0])
		p.Baseline = p.base
	}
	none := math.NaN()
	p.Value, p.Lower, p.Upper, p.HalfWidth, p.below, p.above = none, none, none, none, none, none
	p.Novelty, p.Ready, p.Useless, p.Glitch, p.period, p.fillShare = 1, false, false, false, period(c.options.Period), 0
	if c.group.Samples() == 0 {
		return
	}
	spread := 0.0
	if p.filled {
		if spread = c.filler.spread(p.inputs, c.group.Estimate); c.circle != nil {
			spread = math.Hypot(spread, c.filler.spread(p.inputs, c.circle.cosines.Estimate)) / c.circle.radians
		}
	}
	last := len(p.estimates) - 1
	p.estimates[last], p.confidence[last] = p.base, 1 // a forecast's last one is "no change"
	c.excuse()
	if c.group.Predict(p.estimates, p.confidence, p.inputs); c.circle != nil {
		c.circle.directions(p.estimates, p.inputs)
	}
	p.Novelty = p.confidence[0]
	for i := range c.group.Members {
		p.estimates[i], p.confidence[i] = p.base+p.estimates[i], c.trust(i, p.confidence[i])
	}
	f.finish(p, hour, spread, c.group.Deviation())
}

// Estimate returns the blend at a finite x, and its novelty, without the correction that a Prediction gets
// from the latest labels. It changes nothing, and is for a committee that is no forecast and has no Period.
func (c *Committee) Estimate(x []float64) (value, novelty float64) {
	c.excuse()
	c.group.Predict(c.estimates, c.confidence, x)
	novelty = c.confidence[0]
	for i, score := range c.confidence {
		c.confidence[i] = c.trust(i, score)
	}
	return c.finisher.blend.combine(c.estimates, c.confidence), novelty
}

// excuse tells the groups which members sit this sample out.
func (c *Committee) excuse() {
	f, turn := c.finisher, c.group.Samples()%restTurn == 0
	for i := range c.group.Members {
		absent := !turn && f.roster.rests(i, f.blend.weights)
		if c.group.Members[i].Absent = absent; c.circle != nil {
			c.circle.cosines.Members[i].Absent = absent
		}
	}
}

// trust turns member i's leverage score into the blend's confidence in it.
func (c *Committee) trust(i int, score float64) float64 {
	if c.group.Members[i].Absent {
		return 0
	}
	return 1 + leastConfidence - score
}

// observe gives p its inputs.
func (c *Committee) observe(p *Prediction, x []float64) {
	p.filled = !scale.Finite(x)
	mayFill := func() bool {
		return c.filler != nil && !slices.ContainsFunc(x, func(v float64) bool { return math.IsInf(v, 0) }) && !(c.options.Forecast && math.IsNaN(x[0]))
	}
	if len(x) != c.group.Inputs() || p.filled && !mayFill() {
		panic(fmt.Sprintf("committee: Predict needs %d finite inputs", c.group.Inputs()))
	}
	if c.circle != nil {
		c.circle.cosines.Observe(p.inputs, x)
	}
	if p.patched = c.group.Observe(p.inputs, x); c.filler == nil {
		return
	}
	for i, value := range p.inputs {
		p.inputs[i] = scale.Bounded(value)
	}
	if !p.patched {
		c.filler.observe(p.inputs)
	}
	if p.filled {
		c.filler.fill(p.inputs)
	}
}

// Learn takes y as the label of p, and reports whether it believed it: a glitch,
// or a label that is not finite, is left out. Give each prediction at most one label.
func (c *Committee) Learn(p *Prediction, y float64) bool {
	if p.Glitch = math.IsNaN(y - y); p.Glitch {
		return false
	}
	c.excuse()
	f, predicted := c.finisher, !math.IsNaN(p.Value)
	label, expected := p.period.near(y, p.base)-p.base, math.NaN()
	if predicted {
		expected = p.period.near(p.blended, p.base) - p.base
	}
	if c.circle != nil {
		label, expected = c.circle.learn(p, y, expected)
	}
	// A forecast's level was screened already, so a run of large changes is one jump seen many times.
	taught, verdict := c.group.Screen(p.inputs, label, expected, !c.options.Forecast)
	if verdict == scale.Shifted {
		c.record = record{}
	}
	if taught != label && p.period == 0 {
		y = p.base + taught
	}
	if p.Glitch = verdict == scale.Ignored || verdict == scale.Recurrent; !p.Glitch {
		if taught == label {
			f.extent.Add(scale.Bounded(y))
		}
		if p.serial > f.labelled {
			f.labelled, c.lastLabel = p.serial, y
		}
	}
	if verdict == scale.Ignored || p.patched && c.Size() > 0 || p.serial <= f.faulty {
		c.group.Pass()
		return verdict != scale.Ignored
	}
	if predicted && p.serial > f.outdated {
		if f.learn(p, y, float64(max(f.issued-p.serial, 0)), c.record.complete()); !p.Glitch {
			c.record.add(p, y)
		}
	}
	c.group.Learn(p.inputs, taught)
	return true
}

// Summary describes c. It takes O(Budget³).
func (c *Committee) Summary() Summary { return summarise(c) }

// Recoveries returns a Summary's Resets and Rollbacks, at no cost.
func (c *Committee) Recoveries() (resets, rollbacks int64) { return c.group.Resets, c.group.Rollbacks }

// Size returns the number of samples in the first learner's dictionary.
func (c *Committee) Size() int { return c.group.Members[0].Size() }

// Inherit returns a committee with what c has learnt, so far as that applies to other inputs.
// Its input i is c's input from[i], or a new one if that is negative. c is not fit for use afterwards.
func (c *Committee) Inherit(from []int) (*Committee, error) {
	heir, err := New(len(from), c.options)
	if err != nil {
		return nil, err
	}
	heir.present, heir.record, heir.lastLabel = c.present, c.record, c.lastLabel
	heir.finisher.copy(&c.finisher.stages)
	heir.finisher.serials = c.finisher.serials
	heir.finisher.reopen()
	if heir.group.Inherit(c.group, from); c.circle != nil {
		heir.circle.cosines.Inherit(c.circle.cosines, from)
	}
	if c.filler != nil {
		heir.filler.inherit(c.filler, from)
	}
	return heir, nil
}

// Code saves or loads all that c has learnt. Load into a new committee with the same
// inputs and learners. The default learners are saved by their settings, and a default
// committee takes those on, so a change of the defaults loses nothing.
// After an error in loading, c is not fit for use.
func (c *Committee) Code(codec *state.Codec) {
	if codec.Sectioned() {
		c.codeSections(codec)
	} else {
		c.group.LoadUnsectioned(codec, c.codeCounts, c.present.Guard.Code, func(codec *state.Codec) {
			c.finisher.codeFirst(codec)
			c.record.codeFirst(codec)
		})
	}
	if codec.Loading() && c.group.Outgrown() {
		c.finisher.reopen()
	}
}

func (c *Committee) codeSections(codec *state.Codec) {
	// The learners come first, since they may build the committee anew.
	codec.Sections(state.Section{Name: "learners", Version: 1, Code: func(codec *state.Codec) {
		if options, changed := c.options.codeLearners(codec); changed {
			saved, err := New(c.group.Inputs(), options)
			if codec.Fail(err); err == nil {
				*c = *saved
			}
		}
	}})
	sections := []state.Section{
		{Name: "group", Version: 1, Code: c.group.Code},
		{Name: "counts", Version: 1, Code: c.codeCounts},
		{Name: "present", Version: 1, Code: c.present.Guard.Code},
		{Name: "spikes", Version: 1, Code: c.present.Code},
		{Name: "stages", Version: 1, Code: c.finisher.code},
		{Name: "fallback", Version: 1, Code: c.finisher.codeKept},
		{Name: "record", Version: 1, Code: c.record.code},
	}
	if c.circle != nil {
		sections = append(sections, state.Section{Name: "cosines", Version: 1, Code: c.circle.cosines.Code})
	}
	if c.filler != nil {
		sections = append(sections, state.Section{Name: "filler", Version: 1, Code: c.filler.code})
	}
	codec.Sections(sections...)
}

func (c *Committee) codeCounts(codec *state.Codec) {
	codec.Int64(&c.finisher.issued, &c.finisher.labelled, &c.finisher.outdated)
	codec.Float(&c.lastLabel)
}
