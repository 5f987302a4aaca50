// Package curve forecasts every step up to a horizon, with bounds, from one committee.
//
// Profiles of the day and the week say what is usual at each time. The committee learns
// how the target departs from that, given inputs that are known ahead. Small regressions
// then weigh those against the latest values, by the distance ahead. docs/model.md has the reasons.
package curve

import (
	"math"
	"strings"

	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/internal/band"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Now is what is known at one step. NaN stands for a value that is missing.
type Now struct {
	Time     int64 // Unix nanoseconds, a multiple of Every
	Target   float64
	Present  []float64
	Ahead    [][]float64 // by input: its values at this step and the Steps that follow
	Doubtful bool        // the values may be out of date, so this forecast is not to be learnt from
}

// A Forecast has an entry for each step ahead.
type Forecast struct {
	Values, Lower, Upper []float64 // the bounds are NaN until it is Ready
	Novelty              float64   // of the furthest step: 0 for well-known conditions, up to 1
	Ready                bool
}

// A Curve learns one signal's future. It allocates nothing in Predict and Learn, and is for one goroutine at a time.
type Curve struct {
	options  Options
	screen   scale.Screen
	guard    scale.Guard // of the labels
	spikes   []float64   // by slot of the day: its latest labels in a row that were absurd
	extent   scale.Extent
	expected expectation
	stages   []stage // the first has every feature. If there are inputs, the second does without them

	labels, resets int64
	gaussian       float64
	forecast       Forecast
}

// New returns a curve that has learnt nothing.
func New(o Options) (c *Curve, err error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	steps := func() []float64 { return make([]float64, o.Steps) }
	c = &Curve{options: o, gaussian: band.Gaussian(o.Committee.Coverage), forecast: Forecast{Values: steps(), Lower: steps(), Upper: steps()}}
	c.spikes = make([]float64, o.slots())
	if c.expected, err = newExpectation(&c.options); err != nil {
		return nil, err
	}
	for _, features := range o.stages() {
		c.stages = append(c.stages, newStage(&o, features))
	}
	return c, nil
}

// Screen is [committee.Committee.Screen] for the target's readings.
func (c *Curve) Screen(reading float64) (input, label float64) { return c.screen.Add(reading) }

// Stands is [committee.Committee.Stands].
func (c *Curve) Stands(intervals float64) bool { return c.screen.Stands(intervals) }

// Predict returns the forecast from now, or nil if the target has never had a value. It is the caller's until the next call.
func (c *Curve) Predict(now *Now) *Forecast {
	f, m := &c.forecast, c.expected.pass(now, scale.Bounded(now.Target))
	if c.expected.recent.time == none {
		return nil
	}
	f.Ready = c.ready()
	// Without the target, this is a forecast from when it last had a value.
	age := int(max(0, min((now.Time-c.expected.recent.time)/int64(c.options.Every), math.MaxInt32/2)))
	low, high := c.limits()
	for i := range f.Values {
		m = c.expected.foresee(now, i+1, m)
		a := c.answer(m, i+1+age, low, high, age == 0 && !now.Doubtful)
		if f.Values[i], f.Lower[i], f.Upper[i] = a.value, math.NaN(), math.NaN(); f.Ready {
			f.Lower[i], f.Upper[i] = max(low, a.value-a.room[0]), min(a.value+a.room[1], high)
		}
	}
	f.Novelty = m.novelty
	return f
}

func (c *Curve) ready() bool { return c.stages[len(c.stages)-1].ready(&c.options) }

// answer returns the forecast of m, which is lead steps after the target's last value.
func (c *Curve) answer(m *moment, lead int, low, high float64, teaches bool) answer {
	o, weight := &c.options, 1.0
	if lead > o.Steps {
		weight = math.Exp(-float64(lead-o.Steps) / float64(o.Steps))
	}
	var answers [2]answer
	x := c.expected.features(m, weight)
	for i := range c.stages {
		s, a := &c.stages[i], &answers[i]
		a.value = max(low, min(m.short+s.shift(lead, x), high))
		s.bound(a, lead, m.hour, c.extent.Standardise(a.value), c.gaussian, math.Abs(a.value-m.long), m.novelty)
		a.limited = [...]bool{a.value-a.room[0] <= low, a.value+a.room[1] >= high}
		if teaches && m.labels > 0 && (i > 0 || !m.blind()) {
			s.remember(o, lead, m.time, m.short, x, a)
		}
	}
	a, partial := answers[0], c.expected.partial(m)
	if len(c.stages) > 1 && (m.blind() || c.forecast.Ready && !c.stages[0].ready(o)) {
		a, partial = answers[1], true
	}
	for side := range a.room {
		if partial {
			a.room[side] = max(answers[0].room[side], answers[1].room[side])
		}
		a.room[side] = max(a.room[side]*(2-weight), 1e-3*c.guard.Deviation(), 1e-12*math.Abs(a.value))
	}
	return a
}

// limits returns the values that the target can take.
func (c *Curve) limits() (low, high float64) {
	low, high = c.extent.Limits()
	return scale.Within(min(low, c.expected.recent.value), max(high, c.expected.recent.value), c.options.Committee.Min, c.options.Committee.Max)
}

// Learn takes y as the target's value at the step t, and reports whether it believed it.
// Give the label for a step before predicting from that step, or up to Late steps after.
func (c *Curve) Learn(t int64, y float64) bool {
	if math.IsNaN(y - y) {
		return false
	}
	// Glitches cannot be foreseen, so a spike that comes at one time for the third day running is real.
	if spikes := &c.spikes[placeOf(&c.options, t).slot]; !c.guard.Absurd(y) {
		*spikes = 0
	} else if *spikes++; *spikes >= 3 {
		c.guard.Expect(y, y)
	}
	taken, verdict := c.guard.Add(y, true)
	if verdict == scale.Ignored || verdict == scale.Recurrent {
		return false
	} else if verdict == scale.Shifted {
		c.startAfresh()
	}
	if c.labels++; taken == y {
		c.extent.Add(y)
	}
	for i := range c.stages {
		c.stages[i].learn(&c.options, t, taken)
	}
	c.expected.learn(t, taken)
	return true
}

// startAfresh drops what was learnt from a level that the target has left, or from wild first values.
func (c *Curve) startAfresh() {
	c.resets++
	c.expected.rhythm.reset()
	c.extent, c.expected.recent = scale.Extent{}, recent{time: none}
	for i := range c.stages {
		c.stages[i].reset()
	}
	c.Restart()
}

// Restart drops the forecasts that await their labels, as when the clock has been set.
func (c *Curve) Restart() {
	c.expected.moments.clear()
	for i := range c.stages {
		c.stages[i].forgetIssues()
	}
}

// Summary describes c. Its errors and coverage are NaN. It takes O(Budget³).
func (c *Curve) Summary() committee.Summary {
	s, unknown := c.expected.committee.Summary(), math.NaN()
	s.Samples, s.Resets, s.Ready = c.labels, c.resets, c.ready()
	s.Constant, s.RunningTotal = c.extent.Constant(), c.extent.RunningTotal()
	s.Error, s.BaselineError, s.Coverage = unknown, unknown, unknown
	return s
}

// Counts returns a Summary's Resets and first Size, at no cost.
func (c *Curve) Counts() (resets int64, size int) { return c.resets, c.expected.committee.Size() }

// Code saves or loads all that c has learnt. It loads into a new Curve with the same Every and Steps.
// If the inputs have changed, what was learnt from the target alone is kept.
func (c *Curve) Code(codec *state.Codec) {
	stage := func(name string, s *stage) state.Section {
		return state.Section{Name: name, Version: 1, Code: func(codec *state.Codec) { s.code(codec, &c.options) }}
	}
	sections := append(c.expected.sections(), stage("stage", &c.stages[len(c.stages)-1]), state.Section{Name: "target", Version: 1, Code: func(codec *state.Codec) {
		c.screen.Guard.Code(codec)
		c.screen.Code(codec)
		c.guard.Code(codec)
		codec.Floats(c.spikes)
		c.extent.Code(codec)
		codec.Int64(&c.labels, &c.resets)
	}})
	if len(c.stages) > 1 {
		sections = append(sections, stage("stage given "+strings.Join(c.options.inputs(), ", "), &c.stages[0]))
	}
	codec.Sections(sections...)
}
