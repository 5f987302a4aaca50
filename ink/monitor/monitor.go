// Package monitor raises one alarm for each incident in a set of signals, and says what is wrong.
//
// It asks whether the like has happened before: of each sensor at several time scales,
// and of all of them together. Nothing is learnt from a fault while it lasts. docs/alarms.md has the reasons.
package monitor

import (
	"math"
	"strings"

	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Monitor watches some sensors. It allocates nothing in Step, and is for one goroutine at a time.
type Monitor struct {
	options   Options
	watches   []watch
	relation  *relation // nil for one sensor
	values    []float64
	stepped   bool
	last, gap int64 // the time of the last step, and since the one before
}

// New returns a monitor that has learnt nothing.
func New(o Options) (*Monitor, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	m := &Monitor{options: o, watches: make([]watch, len(o.Sensors)), values: make([]float64, len(o.Sensors))}
	if len(o.Sensors) > 1 {
		m.relation = newRelation(len(o.Sensors))
	}
	return m, nil
}

// Step takes each sensor's value at the time t, in Unix nanoseconds. NaN stands for one that is missing.
// held says which values are left from earlier steps, and may be nil.
func (m *Monitor) Step(t int64, values []float64, held []bool) {
	elapsed, slot := m.elapse(t), slotOf(m.options.Local(t))
	whole, sound := true, true
	for i, x := range values {
		w := &m.watches[i]
		if math.IsNaN(x - x) {
			whole = false
			w.incident.miss(elapsed)
			continue
		}
		m.values[i] = scale.Bounded(x)
		w.step(&m.options, sample{value: m.values[i], fresh: held == nil || !held[i], slot: slot, elapsed: elapsed})
		whole = whole && !w.overdue() && w.readings == len(w.recent) && (w.guard.Last() == m.values[i] || m.options.enough(w.seen))
		sound = sound && !w.incident.open
	}
	if m.relation != nil && whole {
		m.relation.step(&m.options, m.values, elapsed, sound)
	} else if m.relation != nil {
		m.relation.miss(elapsed)
	}
}

// elapse returns the seconds that a step stands for. A gap teaches nothing, and brings no alarm nearer to its acceptance.
func (m *Monitor) elapse(t int64) float64 {
	var gap int64
	if m.stepped {
		gap = max(t-m.last, 0)
	}
	seconds := min(float64(gap)/1e9, max(3600, 2*float64(m.gap)/1e9))
	m.stepped, m.last, m.gap = true, t, gap
	return seconds
}

// Ready reports whether any sensor has been watched for long enough to raise an alarm.
func (m *Monitor) Ready() bool {
	for i := range m.watches {
		if m.options.enough(m.watches[i].seen) {
			return true
		}
	}
	return false
}

// Alarm reports whether an incident is open, and gives what opened the oldest.
func (m *Monitor) Alarm() (f Finding, on bool) {
	oldest := -1.0
	for i := range m.watches {
		if in := &m.watches[i].incident; in.open && in.steps > oldest {
			f, oldest = in.finding, in.steps
			f.Sensor, f.Beside = i, -1
		}
	}
	if r := m.relation; r != nil && r.incident.open && r.incident.steps > oldest {
		return r.incident.finding, true
	}
	return f, oldest >= 0
}

// Code saves or loads all that m has learnt. Sensors go by their names: one that is new starts afresh, as their relation then does.
func (m *Monitor) Code(c *state.Codec) {
	sections := []state.Section{{Name: "time", Version: 1, Code: func(c *state.Codec) {
		c.Bool(&m.stepped)
		c.Int64(&m.last, &m.gap)
	}}}
	for i, name := range m.options.Sensors {
		sections = append(sections, state.Section{Name: "sensor " + name, Version: 1, Code: m.watches[i].code})
	}
	if m.relation != nil {
		sections = append(sections, state.Section{Name: "relation of " + strings.Join(m.options.Sensors, ", "), Version: 1, Code: m.relation.code})
	}
	c.Sections(sections...)
}
