package curve

import (
	"math"
	"strings"

	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	ownFeatures     = 14 // from the target alone
	featuresOfLift  = 5
	featuresOfInput = 2
)

// An expectation is all that does not depend on the distance ahead. It gives the stages their features.
type expectation struct {
	options    *Options
	rhythm     rhythm
	recent     recent
	inputs     []input // those ahead come first
	moments    wheel[moment]
	committee  *committee.Committee
	prediction committee.Prediction
	x          []float64
}

func newExpectation(o *Options) (e expectation, err error) {
	e = expectation{options: o, rhythm: newRhythm(o), recent: recent{time: none}, moments: newWheel[moment](o.moments()), x: make([]float64, 0, o.stages()[0])}
	if e.committee, err = committee.New(o.committeeInputs(), o.Committee); err != nil {
		return e, err
	}
	e.prediction = e.committee.Predictions(1)[0]
	for range len(o.Ahead) + len(o.Present) {
		e.inputs = append(e.inputs, newInput(o))
	}
	for i := range e.moments {
		e.moments[i].entry.ahead = make([]reading, len(o.Ahead))
	}
	return e, nil
}

// enter returns the moment of t, and whether it is new.
func (e *expectation) enter(t int64) (m *moment, fresh bool) {
	slot := e.moments.at(e.options, t)
	if m = &slot.entry; slot.time == t {
		return m, false
	}
	slot.time, *m = t, moment{time: t, place: placeOf(e.options, t), ahead: m.ahead, novelty: 1}
	m.usual = e.rhythm.at(m.place, e.recent.value)
	for i := range m.ahead {
		m.ahead[i] = e.inputs[i].read(m.place, math.NaN(), reading{})
	}
	return m, true
}

// pass takes the values of the present step, of which the target's is y, and returns its moment.
func (e *expectation) pass(now *Now, y float64) *moment {
	present, _ := e.enter(now.Time)
	for i := range present.ahead {
		e.inputs[i].pass(present.place, now.Ahead[i][0])
		present.ahead[i].smoothed = e.inputs[i].now.smoothed
	}
	for i, x := range now.Present {
		e.inputs[len(present.ahead)+i].pass(present.place, x)
	}
	if !math.IsNaN(y) {
		if present.labels == 0 && e.recent.time == none {
			present.usual = e.rhythm.at(present.place, y)
		}
		e.recent.add(e.options, present, y)
		for i := range e.inputs {
			e.inputs[i].then = e.inputs[i].now
		}
	}
	return present
}

// foresee brings the moment so many steps ahead up to date. The committee is asked only if something has changed.
func (e *expectation) foresee(now *Now, lead int, before *moment) *moment {
	m, changed := e.enter(now.Time + int64(lead)*int64(e.options.Every))
	if labels := e.rhythm.labels[m.slot]; labels != m.labels || labels == 0 {
		m.usual, changed = e.rhythm.at(m.place, e.recent.value), true
	}
	for i := range m.ahead {
		if r := e.inputs[i].read(m.place, now.Ahead[i][lead], before.ahead[i]); r.missing != m.ahead[i].missing || e.inputs[i].differs(r, m.ahead[i]) {
			m.ahead[i], changed = r, true
		}
	}
	if changed {
		if m.lift, m.novelty = 0, 1; m.labels > 0 && !m.blind() {
			m.lift, m.novelty = e.committee.Estimate(m.appendInputs(e.x[:0]))
		}
	}
	return m
}

// features returns those for m, the target's own first. weight fades what was known with its last value.
func (e *expectation) features(m *moment, weight float64) []float64 {
	r := &e.recent
	x := append(e.x[:0], m.long-m.short, m.yesterday-m.short)
	x = append(x, m.departures[:]...)
	x = append(x, weight*r.sinceDaily, weight*r.change, weight*(r.value-m.short))
	x = r.profile.appendFeatures(x, m.long, weight)
	x = r.committee.appendFeatures(append(x, m.lift), m.short+m.lift, weight)
	for _, ahead := range m.ahead {
		x = append(x, ahead.departure, ahead.smoothed)
	}
	for i := range e.inputs {
		x = append(x, weight*e.inputs[i].then.departure, weight*e.inputs[i].then.smoothed)
	}
	return x
}

// partial reports whether any input lacks the value that m needs.
func (e *expectation) partial(m *moment) bool {
	for i := range e.inputs {
		if i < len(m.ahead) && m.ahead[i].missing || i >= len(m.ahead) && e.inputs[i].now.missing {
			return true
		}
	}
	return false
}

func (e *expectation) learn(t int64, y float64) {
	if t < e.moments.at(e.options, t).time { // too late for all but the profiles
		e.rhythm.add(placeOf(e.options, t), y)
		return
	}
	m, _ := e.enter(t)
	if m.labels > 0 && !m.blind() {
		e.committee.PredictAt(&e.prediction, m.appendInputs(e.x[:0]), m.hour)
		e.committee.Learn(&e.prediction, y-m.short)
	}
	e.rhythm.add(m.place, y)
}

// sections lists e's state. What depends on the inputs is named after them, and so starts afresh if they change.
func (e *expectation) sections() []state.Section {
	o, given := e.options, " given "+strings.Join(e.options.Ahead, ", ")
	sections := []state.Section{
		{Name: "rhythm", Version: 1, Code: e.rhythm.code},
		{Name: "recent", Version: 1, Code: e.recent.code},
		{Name: "committee" + given, Version: 1, Code: e.committee.Code},
		{Name: "moments" + given, Version: 1, Code: func(c *state.Codec) {
			e.moments.code(c, o, func(m *moment, c *state.Codec) { m.code(c, o.slots()) })
		}},
	}
	for i, name := range o.inputs() {
		sections = append(sections, state.Section{Name: "input " + name, Version: 1, Code: e.inputs[i].code})
	}
	return sections
}
