// Package frames is a model's second stage. It holds each sensor's readings, and
// gives their values at each step. It knows nothing of learning.
package frames

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/ring"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A Frame is the inputs' values at one step.
type Frame struct {
	Time   int64
	Values []float64 // by input; NaN where there is none
}

// A Label is a value of the target.
type Label struct {
	Time, Arrived int64
	Late          bool    // the step that it falls in has been made
	Value, Actual float64 // what to learn and what was read, which differ for a glitch
}

// A Listener is the next stage.
type Listener interface {
	Step(*Frame)
	Label(Label)
	Starve(input int) // it has no value, and no step will come to show that

	// These are the timeline's, passed on.
	Pass(now int64)
	Skip()
	Rewind(t int64)
	Restart()
}

// A Sensor is one that the model uses.
type Sensor struct {
	Index  int // in the config
	Name   string
	MaxAge int64
	// Screen, if set, gives the values to use as input and as label in place of a reading.
	Screen func(reading float64) (input, label float64)
}

// An Input is the value of Sensors[Signal], so many steps back.
type Input struct{ Signal, Lag int }

// A Target says how the first sensor gives labels.
type Target int

const (
	NoTarget    Target = iota
	EachStep           // its value at each step, before the frame: a forecast's
	EachReading        // its readings as they come, after the frame: a soft sensor's
)

// Settings describe a Framer.
type Settings struct {
	Every      int64 // 0 for a step at each message
	Sensors    []Sensor
	Inputs     []Input
	Target     Target
	Configured int // sensors in the config
}

// depth returns how many past steps of a sensor are kept.
func (s *Settings) depth(signal int) (steps int) {
	for _, in := range s.Inputs {
		if in.Signal == signal && in.Lag > 0 {
			steps = max(steps, in.Lag+1)
		}
	}
	return steps
}

// Bytes returns the most that a Framer takes, in memory or saved.
func (s *Settings) Bytes() int64 {
	const perSignal, perInput, perHeld = 256, 24, 40
	bytes := 8*int64(s.Configured) + perInput*int64(len(s.Inputs))
	for i, sensor := range s.Sensors {
		bytes += perSignal + int64(len(sensor.Name)) + perHeld*int64(s.depth(i))
	}
	return bytes
}

// A Framer turns timed readings into frames and labels. It is a timeline's listener.
type Framer struct {
	Frame Frame // the last one made

	out      Listener
	every    int64
	inputs   []Input
	target   Target
	signals  []signal
	bySensor []*signal // nil for a sensor that the model does not use
	delay    delay

	now, lastStep int64
	taken         uint64
}

// New returns a framer that has heard nothing.
func New(s Settings, out Listener) *Framer {
	f := &Framer{
		Frame: Frame{Values: make([]float64, len(s.Inputs))},
		out:   out, every: s.Every, inputs: s.Inputs, target: s.Target, now: instant.Never, lastStep: instant.Never,
		signals: make([]signal, len(s.Sensors)), bySensor: make([]*signal, s.Configured),
	}
	for i, sensor := range s.Sensors {
		f.signals[i] = signal{Sensor: sensor, now: nothing, past: ring.In(make([]held, s.depth(i)))}
		f.bySensor[sensor.Index] = &f.signals[i]
	}
	return f
}

// DelayLabels delivers a soft sensor's target readings that much later, and holds back no more than most.
func (f *Framer) DelayLabels(by int64, most int) { f.delay.by, f.delay.most = by, most }

// Changes returns a number that grows with each reading.
func (f *Framer) Changes() uint64 { return f.taken }

func (f *Framer) labelsOnly(s *signal) bool { return f.target == EachReading && s == &f.signals[0] }

// Take holds the readings of one instant. Without a grid, a message makes one step, at its last input.
func (f *Framer) Take(at int64, readings []sensors.Reading, last bool) {
	f.taken++
	news := false
	for i := range readings {
		if s := f.bySensor[readings[i].Sensor]; s != nil && !f.labelsOnly(s) {
			news = s.hold(at, readings[i].Value, false, f.lastStep, f.every) || news
		}
	}
	if news && last && f.every == 0 {
		at = f.eventTime(at)
		f.step(at)
	}
	for _, r := range readings {
		if r.Time = at; !f.labelsOnly(f.bySensor[r.Sensor]) {
			continue
		}
		if f.delay.by > 0 {
			f.delay.add(r)
		} else {
			f.label(r)
		}
	}
}

// eventTime is the time of a step off the grid: no earlier than any reading it sees, or the last step.
func (f *Framer) eventTime(at int64) int64 {
	for i := range f.signals {
		if s := &f.signals[i]; !s.now.retained && !f.labelsOnly(s) {
			at = max(at, s.now.time)
		}
	}
	return max(at, f.lastStep)
}

// label takes a soft sensor's target reading.
func (f *Framer) label(r sensors.Reading) {
	f.signals[0].hold(r.Time, r.Value, false, f.lastStep, f.every)
	if !math.IsNaN(r.Value) {
		f.out.Label(Label{Time: r.Time, Arrived: f.now, Late: r.Time <= f.lastStep, Value: r.Value, Actual: r.Value})
	}
}

// Recall lets a retained message stand in for inputs that have not spoken yet.
// The broker replays it at every connection, so it must not keep a dead sensor alive.
func (f *Framer) Recall(now int64, readings []sensors.Reading) {
	for _, r := range slices.Backward(readings) {
		if s, at := f.bySensor[r.Sensor], now; s != nil && !s.heard && !s.stands(&s.now, now) {
			if r.Stamped {
				at = min(now, instant.Bounded(r.Time))
			}
			s.hold(at, r.Value, true, f.lastStep, f.every)
		}
	}
}

// Pass delivers the readings that were held back until before now.
func (f *Framer) Pass(now int64) {
	for due := f.delay.due(); due < now; due = f.delay.due() {
		f.out.Pass(due + 1)
		f.now = max(f.now, due)
		f.label(f.delay.next())
	}
	f.now = max(f.now, now)
	f.out.Pass(now)
}

// Finish ends a recording, and delivers all that is held back.
func (f *Framer) Finish() {
	for f.delay.due() != instant.Forever {
		f.label(f.delay.next())
	}
	f.out.Pass(instant.Forever)
}

// Tick makes the step at t.
func (f *Framer) Tick(t int64) {
	for i := range f.signals {
		f.signals[i].record(f.signals[i].now, 1)
	}
	if s := &f.signals[0]; f.target == EachStep && s.stands(&s.now, t) && !s.now.retained {
		f.out.Label(Label{Time: t, Arrived: t, Value: s.now.label, Actual: s.now.actual})
	}
	f.step(t)
}

func (f *Framer) step(t int64) {
	f.lastStep, f.Frame.Time = t, t
	for i, in := range f.inputs {
		f.Frame.Values[i] = f.signals[in.Signal].at(t, in.Lag, f.every)
	}
	f.out.Step(&f.Frame)
}

// Skip leaves steps without values.
func (f *Framer) Skip(steps int64) {
	f.lastStep += steps * f.every
	for i := range f.signals {
		f.signals[i].record(nothing, steps)
	}
	f.out.Skip()
}

// Silence looks for an input that has grown too old by the system clock.
func (f *Framer) Silence(lasted int64) {
	if i := slices.IndexFunc(f.inputs, func(in Input) bool { return lasted-f.every > f.signals[in.Signal].MaxAge }); i >= 0 {
		f.out.Starve(i)
	}
}

// Rewind drops the values that lie after t.
func (f *Framer) Rewind(t int64) {
	for i := range f.signals {
		if s := &f.signals[i]; s.now.retained {
			s.now.time = min(s.now.time, t)
		} else if s.now.time > t {
			s.now = nothing
		}
	}
	f.now, f.lastStep = t, min(f.lastStep, t)
	f.out.Rewind(t)
}

// Restart drops the lags, and all that is held back.
func (f *Framer) Restart(t int64) {
	for i := range f.signals {
		f.signals[i].past.Truncate(0)
	}
	f.delay.readings.Truncate(0)
	if f.lastStep = instant.Never; f.every > 0 {
		f.lastStep = instant.Ceil(t, f.every) - f.every
	}
	f.out.Restart()
}

// Rebase keeps the age of values that this process heard. Nobody knows the age of those from a checkpoint.
func (f *Framer) Rebase(from, to int64) {
	for i := range f.signals {
		if s := &f.signals[i]; s.heard {
			s.now.time = min(to, instant.Bounded(to-(from-s.now.time)))
		} else {
			s.now = nothing
		}
	}
}

// Anchor takes along the retained values that came before the first stamp.
func (f *Framer) Anchor(wall, at int64) {
	for i := range f.signals {
		if s := &f.signals[i]; s.now.retained && s.now.time >= wall-s.MaxAge {
			s.now.time = at
		}
	}
}

// A Lack is why an input has no value.
type Lack int

const (
	TooOld Lack = iota
	NeverHeard
	Unavailable
	NoHistory
)

// Lack says why an input had no value at the last step.
func (f *Framer) Lack(input int) Lack {
	switch s := &f.signals[f.inputs[input].Signal]; {
	case s.now.time == instant.Never:
		return NeverHeard
	case math.IsNaN(s.now.value):
		return Unavailable
	case f.inputs[input].Lag > 0 && s.stands(&s.now, f.now):
		return NoHistory
	}
	return TooOld
}

// Code saves or loads f. Sensors go by their names.
func (f *Framer) Code(c *state.Codec) {
	signals := make([]state.Section, len(f.signals))
	for i := range f.signals {
		signals[i] = state.Section{Name: f.signals[i].Name, Version: 1, Code: f.signals[i].code}
	}
	c.Sections(
		state.Section{Name: "time", Version: 1, Code: func(c *state.Codec) { instant.Code(c, &f.now, &f.lastStep) }},
		state.Section{Name: "signals", Version: 1, Code: func(c *state.Codec) { c.Sections(signals...) }},
	)
}
