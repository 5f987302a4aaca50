package agent

import (
	"math"
	"sort"
	"time"

	"github.com/inkling-edge/inkling/ink/committee"
)

// A step is a prediction that may still get its label.
type step struct {
	time int64
	open bool // false once labelled, and for a step that was skipped
	committee.Prediction
}

// A candidate is the newest target reading so far for one step of a soft sensor's grid.
type candidate struct {
	step, time int64
	due        int64 // when no newer reading can be expected for that step
	value      float64
}

var noCandidate = candidate{step: never, time: never, due: forever}

func (m *model) newSteps(n int) []step {
	steps := make([]step, n)
	for i, p := range m.committee.Predictions(n) {
		steps[i].Prediction = p
	}
	return steps
}

func (m *model) newStep(t int64) *step {
	m.makeRoomForDelay(t)
	s := m.waiting.push()
	s.time, s.open = t, true
	return s
}

// noteSkipped keeps the label of a skipped step off the grid from going to the step before.
func (m *model) noteSkipped(t int64) {
	if m.every == 0 && m.waiting.len > 0 && m.waiting.at(m.waiting.len-1).open {
		m.newStep(t).open = false
	}
}

// stepAtOrBefore returns the last waiting step no later than t, or nil.
func (m *model) stepAtOrBefore(t int64) *step {
	n := m.waiting.len
	if n > 0 && m.waiting.at(n-1).time > t {
		n = sort.Search(n, func(i int) bool { return m.waiting.at(i).time > t })
	}
	if n == 0 {
		return nil
	}
	return m.waiting.at(n - 1)
}

// openStepAt returns the step at exactly t if it still awaits its label, or nil.
func (m *model) openStepAt(t int64) *step {
	if s := m.stepAtOrBefore(t); s != nil && s.time == t && s.open {
		return s
	}
	return nil
}

// labelForecast learns from the forecast that was made for t.
func (m *model) labelForecast(t int64) {
	target := m.target()
	if s := m.openStepAt(t - m.horizon); s != nil && target.stands(&target.now, t) && !target.now.retained {
		m.learn(s, target.now.label, target.now.actual)
	}
}

// label takes a soft sensor's target reading, stamped at and delivered at the clock's time.
func (m *model) label(at int64, value float64) {
	m.hold(m.target(), at, value)
	switch {
	case math.IsNaN(value):
	case m.every > 0:
		m.labelOnGrid(at, value)
	default:
		m.labelEvent(at, value)
	}
}

// labelOnGrid keeps the newest reading of each step. A late reading waits for
// as long as a newer one with the same delay would need.
func (m *model) labelOnGrid(at int64, value float64) {
	t := ceilTo(at, m.every)
	c := &m.upcoming
	if t < m.next {
		if c = &m.late; c.step != t {
			m.settle(c)
		}
	}
	if at >= c.time {
		*c = candidate{step: t, time: at, due: m.clock.now + (t - at), value: value}
	}
	if c == &m.late && at == t {
		m.settle(c)
	}
}

// labelStep labels the step just made, unless its readings are coming late and a newer one may follow.
func (m *model) labelStep(t int64) {
	if c := &m.upcoming; c.step == never || c.due <= t || c.time == t {
		m.settle(c)
		return
	}
	m.settle(&m.late)
	m.late, m.upcoming = m.upcoming, noCandidate
}

// settle makes the candidate its step's label.
func (m *model) settle(c *candidate) {
	if c.step == never {
		return
	}
	if s := m.openStepAt(c.step); s != nil {
		m.learn(s, c.value, c.value)
	} else {
		m.counts.unmatched++
	}
	*c = noCandidate
}

// labelEvent labels the last step at or before the reading, unless a long gap lies between them.
func (m *model) labelEvent(at int64, value float64) {
	oldest := int64(24 * time.Hour)
	for i := range m.signals[1:] {
		oldest = max(oldest, m.signals[1+i].maxAge)
	}
	if s := m.stepAtOrBefore(at); s != nil && s.open && at-s.time <= oldest {
		m.learn(s, value, value)
	} else {
		m.counts.unmatched++
	}
}

// learn gives the committee a step's label, and publishes how the prediction did against the actual reading.
func (m *model) learn(s *step, label, actual float64) {
	s.open = false
	m.changes++
	glitch := !m.committee.Learn(&s.Prediction, label) || label != actual
	// At first a label may be held back only because there is no scale yet to judge it by.
	if glitch = glitch && s.Ready; glitch {
		m.counts.glitches++
	}
	if math.IsNaN(s.Value) {
		return
	}
	o := &m.outcome
	o.TargetTime, o.Actual, o.Glitch, o.Atoms = s.time+m.horizon, actual, glitch, m.committee.Size()
	o.Predicted, o.Lower, o.Upper, o.Baseline = s.Value, s.Value-s.HalfWidth, s.Value+s.HalfWidth, s.Baseline
	if o.Ready, o.Score = s.Ready, 0; s.Ready {
		o.Score = min(math.Abs(actual-s.Value)/s.HalfWidth, math.MaxFloat64)
	}
	o.Anomaly = o.Score > m.AnomalyThreshold
	m.sink.Outcome(o)
}
