package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/monitor"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Condition is the state of a monitor.
type Condition int

const (
	Unstarted Condition = iota
	Learning
	Well
	Alarmed
	Silent
)

// A Verdict is a monitor's condition, since when it has held, and why.
type Verdict struct {
	Condition
	Since           int64
	monitor.Finding             // if it is Alarmed
	Lack            frames.Lack // of the finding's Sensor, if it is Silent
}

// A MonitorOutput takes a monitor's messages.
type MonitorOutput interface {
	Changed(*Verdict) // also after loading, with the verdict that was saved
	Noticer
}

// A Monitor judges each frame, and speaks when its condition changes or another sensor is the silent one.
type Monitor struct {
	Verdict       Verdict
	Steps, Alarms int64

	monitor *monitor.Monitor
	out     MonitorOutput
	names   []string
	zone    *calendar.Zone
	heard   []int64 // as of the last frame
	held    []bool
	now     int64
}

// MonitorFootprint returns the most that a Monitor takes in memory, and saves.
func MonitorFootprint(o monitor.Options) (memory, saved int64) {
	own := int64(1024 + calendar.ZoneBytes)
	for _, name := range o.Sensors {
		own += 64 + 3*int64(len(name))
	}
	memory, saved = o.Footprint()
	return memory + own, saved + own
}

// NewMonitor returns a monitor that has learnt nothing.
func NewMonitor(o monitor.Options, zone *time.Location, out MonitorOutput) (m *Monitor, err error) {
	m = &Monitor{out: out, names: o.Sensors, zone: calendar.NewZone(zone), heard: make([]int64, len(o.Sensors)), held: make([]bool, len(o.Sensors))}
	o.Local = m.zone.Local
	m.monitor, err = monitor.New(o)
	return m, err
}

func (m *Monitor) Step(f *frames.Frame) {
	if m.now = f.Time; f.Doubtful {
		return
	}
	for i, heard := range f.Heard {
		m.held[i], m.heard[i] = heard == m.heard[i], heard
	}
	m.Steps++
	m.monitor.Step(f.Time, f.Values, m.held)
	v := Verdict{Condition: Learning}
	if finding, on := m.monitor.Alarm(); on {
		v = Verdict{Condition: Alarmed, Finding: finding}
	} else if i := m.silent(f); i >= 0 {
		v.Condition, v.Sensor, v.Lack = Silent, i, f.Lacks[i]
	} else if m.monitor.Ready() {
		v.Condition = Well
	}
	m.set(v)
}

// silent returns a sensor that has no value and should have, or -1. The one already named
// comes first. A new monitor gives each an hour to speak.
func (m *Monitor) silent(f *frames.Frame) int {
	patient := m.Verdict.Condition == Unstarted || m.Verdict.Condition == Learning && f.Time-m.Verdict.Since < int64(time.Hour)
	overdue := func(i int) bool {
		return math.IsNaN(f.Values[i]) && f.Lacks[i] != frames.NoHistory && !(patient && f.Lacks[i] == frames.NeverHeard)
	}
	if m.Verdict.Condition == Silent && overdue(m.Verdict.Sensor) {
		return m.Verdict.Sensor
	}
	for i := range f.Values {
		if overdue(i) {
			return i
		}
	}
	return -1
}

// Starve falls silent without a step.
func (m *Monitor) Starve(input int) {
	if c := m.Verdict.Condition; c == Learning || c == Well {
		m.set(Verdict{Condition: Silent, Finding: monitor.Finding{Sensor: input}})
	}
}

func (m *Monitor) set(v Verdict) {
	if v.Condition == m.Verdict.Condition && (v.Condition != Silent || v.Sensor == m.Verdict.Sensor) {
		return
	}
	if v.Since = m.now; v.Condition == Alarmed {
		m.Alarms++
	}
	m.Verdict = v
	m.out.Changed(&m.Verdict)
}

func (m *Monitor) Pass(now int64)     { m.now = instant.Bounded(now) }
func (m *Monitor) Label(frames.Label) {}
func (m *Monitor) Skip()              {}
func (m *Monitor) Rewind(int64)       {}
func (m *Monitor) Restart()           {}

func (m *Monitor) Changes() uint64 { return uint64(m.Steps) }

func (m *Monitor) Code(c *state.Codec) {
	heard := make([]state.Section, len(m.names))
	for i, name := range m.names {
		heard[i] = state.Section{Name: name, Version: 1, Code: func(c *state.Codec) { c.Int64(&m.heard[i]) }}
	}
	c.Sections(
		state.Section{Name: "monitor", Version: 1, Code: m.monitor.Code},
		state.Section{Name: "heard", Version: 1, Code: func(c *state.Codec) { c.Sections(heard...) }},
		state.Section{Name: "verdict", Version: 1, Code: m.codeVerdict},
		zoneSection(m.zone, true, m.out),
	)
	if c.Loading() && c.Err() == nil && m.Verdict.Condition != Unstarted {
		m.out.Changed(&m.Verdict)
	}
}

// codeVerdict goes by names. A verdict on a sensor that is no longer watched is dropped.
func (m *Monitor) codeVerdict(c *state.Codec) {
	v := &m.Verdict
	c.Int64(&m.Steps, &m.Alarms)
	instant.Code(c, &v.Since)
	c.Count((*int)(&v.Condition), int(Silent))
	c.Count((*int)(&v.Kind), int(monitor.Relation))
	c.Count((*int)(&v.Lack), int(frames.Ended))
	c.Float(&v.Value, &v.Low, &v.High)
	c.Bool(&v.Averaged)
	for _, sensor := range [...]*int{&v.Sensor, &v.Beside} {
		var name string
		if *sensor >= 0 {
			name = m.names[*sensor]
		}
		c.String(&name)
		*sensor = slices.Index(m.names, name)
	}
	if v.Sensor < 0 && v.Condition >= Alarmed {
		*v = Verdict{}
	}
}
