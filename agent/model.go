package agent

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/sensors"
)

// A model joins readings into steps, and steps to their labels.
type model struct {
	layout
	index     int
	sink      Sink
	live      bool
	committee *committee.Committee

	signals  []signal  // the target first
	bySensor []*signal // nil for a sensor that the model does not use
	x        []float64
	clock    clock
	next     int64 // the time of the next step on the grid

	waiting        ring[step]
	upcoming, late candidate
	delay          delay

	counts          counts
	missing         int // the input that the last step lacked, or -1
	stepped, online bool
	changes         uint64

	// Kept here so that passing them to the sink does not allocate.
	prediction Prediction
	outcome    Outcome
}

// counts are what the status reports of a model's whole life.
type counts struct {
	steps, unmatched, glitches, badTimes int64
	gapSteps                             int64   // skipped because time leapt over them
	lacking                              []int64 // steps skipped, by the input that had no value
}

func newModel(cfg *config.Config, index int, sink Sink, source Source) (*model, error) {
	m := &model{layout: newLayout(cfg, index), index: index, sink: sink, live: source == Live, missing: -1}
	var err error
	if m.committee, err = committee.New(m.width(), m.committeeOptions()); err != nil {
		return nil, err
	}
	used, lags := m.sensors()
	m.signals, m.bySensor = make([]signal, len(used)), make([]*signal, len(cfg.Sensors))
	for i, sensor := range used {
		s := &m.signals[i]
		*s = signal{sensor: sensor, name: cfg.Sensors[sensor].Name, now: nothing, source: sourceClock{newest: never}}
		s.maxAge = int64(cmp.Or(cfg.Sensors[sensor].MaxAge, max(time.Hour, 2*m.Every)))
		s.drives = i > 0 || m.forecast() || len(used) == 1 // a soft sensor's labels may come late
		s.timeField = cfg.Sensors[sensor].TimeField != ""
		m.clock.stamps = m.clock.stamps || s.drives && s.timeField
		if lags[i] > 0 {
			s.past.items = make([]held, lags[i]+1)
		}
		m.bySensor[sensor] = s
	}
	m.x = make([]float64, 0, m.width())
	m.clock.now, m.clock.suspect = never, make([]sensors.Reading, 0, len(used))
	m.waiting.items = m.newSteps(m.waitingSteps())
	m.upcoming, m.late = noCandidate, noCandidate
	m.counts.lacking = make([]int64, len(m.inputs))
	text := newJSONText(m.Name, cfg.Sensors[m.Target].Unit)
	m.prediction, m.outcome = Prediction{Model: index, text: text}, Outcome{Model: index, text: text}
	return m, nil
}

func (m *model) target() *signal { return &m.signals[0] }

// observe takes one message's readings, an instant at a time.
func (m *model) observe(wall int64, readings []sensors.Reading) {
	if len(readings) > 0 && readings[0].Retained {
		m.keepTime(wall, nil)
		m.fill(wall, readings)
		return
	}
	m.keepTime(wall, readings)
	for len(readings) > 0 {
		n := 1
		for n < len(readings) && readings[n].Time == readings[0].Time {
			n++
		}
		instant, rest := readings[:n], readings[n:]
		if at, ok := m.place(wall, instant); ok {
			// Without a grid, a message makes one step, at its last input.
			m.take(at, instant, m.every == 0 && !slices.ContainsFunc(rest, m.drivenBy))
		}
		readings = rest
	}
}

func (m *model) uses(r sensors.Reading) bool { return m.bySensor[r.Sensor] != nil }

func (m *model) drivenBy(r sensors.Reading) bool { return m.uses(r) && m.bySensor[r.Sensor].drives }

// take holds the readings of one instant, which the clock has reached.
func (m *model) take(at int64, readings []sensors.Reading, mayStep bool) {
	m.changes++
	news := false
	for i := range readings {
		r := &readings[i]
		if s := m.bySensor[r.Sensor]; s != nil && (s != m.target() || m.forecast()) {
			news = m.hold(s, at, r.Value) || news
		}
	}
	if news && mayStep {
		at = m.eventTime(at)
		m.predict(at)
	}
	for i := range readings {
		if r := &readings[i]; r.Sensor == m.Target && !m.forecast() {
			m.receiveLabel(at, r.Value)
		}
	}
}

// hold makes a reading the signal's value unless a newer one stands, and reports whether it did.
func (m *model) hold(s *signal, at int64, value float64) bool {
	h := held{time: at, value: value, label: value, actual: value}
	newest := at >= s.now.time || s.now.retained
	if newest && s == m.target() && m.forecast() && !math.IsNaN(value) {
		h.value, h.label = m.committee.Vet(value)
	}
	if newest {
		s.now = h
	}
	s.heard = true
	s.amend(h, m.next-m.every, m.every)
	return newest
}

// fill lets a retained message stand in for inputs that have not spoken yet.
// The broker replays it at every connection, so it must not keep a dead sensor alive.
func (m *model) fill(wall int64, readings []sensors.Reading) {
	now := wall
	if m.clock.following {
		now = m.clock.now
	}
	for _, r := range slices.Backward(readings) {
		s := m.bySensor[r.Sensor]
		if s == nil || s.heard || s.stands(&s.now, now) {
			continue
		}
		s.now, s.heard = held{time: now, value: r.Value, actual: r.Value, retained: true}, true
		if r.Stamped {
			s.now.time = min(now, bounded(r.Time))
		}
	}
}

// eventTime is the time of a step off the grid: no earlier than any reading it sees, or the last step.
func (m *model) eventTime(at int64) int64 {
	for i := range m.signals[1:] {
		if h := &m.signals[1+i].now; !h.retained {
			at = max(at, h.time)
		}
	}
	if m.waiting.len > 0 {
		at = max(at, m.waiting.at(m.waiting.len-1).time)
	}
	return at
}

// stepOnGrid makes the step at m.next.
func (m *model) stepOnGrid() {
	t := m.next
	m.next += m.every
	for i := range m.signals {
		m.signals[i].record(m.signals[i].now)
	}
	if m.forecast() {
		m.labelForecast(t)
	}
	m.predict(t)
	m.labelStep(t)
}

// predict makes or skips the step at t.
func (m *model) predict(t int64) {
	if m.missing = m.gather(t); m.missing >= 0 {
		m.counts.lacking[m.missing]++
		m.setOnline(false)
		m.noteSkipped(t)
		return
	}
	m.counts.steps++
	m.changes++
	m.setOnline(true)
	s := m.newStep(t)
	m.committee.Predict(&s.Prediction, m.x)
	if math.IsNaN(s.Value) {
		return // there has been no label yet
	}
	p := &m.prediction
	p.Time, p.TargetTime, p.Novelty, p.Ready = t, t+m.horizon, s.Novelty, s.Ready
	p.Value, p.Lower, p.Upper = s.Value, s.Value-s.HalfWidth, s.Value+s.HalfWidth
	m.sink.Prediction(p)
}

// gather fills m.x for the step at t, and returns the first input with no value, or -1.
func (m *model) gather(t int64) (missing int) {
	m.x = m.x[:0]
	for i, input := range m.inputs {
		lag := 0
		if input.Lag > 0 {
			lag = m.lagSteps(input)
		}
		value := m.bySensor[input.Sensor].at(t, lag, m.every)
		if math.IsNaN(value) {
			return i
		}
		m.x = append(m.x, value)
	}
	m.x = appendCalendar(m.x, m.calendar, t, m.zone)
	return -1
}

func (m *model) setOnline(online bool) {
	if !m.stepped || online != m.online {
		m.stepped, m.online = true, online
		m.sink.Availability(m.index, online)
	}
}
