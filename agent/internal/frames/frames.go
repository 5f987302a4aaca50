// Package frames is a model's second stage. It holds each sensor's readings, and
// gives their values at each step. It knows nothing of learning.
package frames

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A Frame is the inputs' values at one step.
type Frame struct {
	Time     int64
	Values   []float64   // by input; NaN where there is none
	Lacks    []Lack      // and why
	Heard    []int64     // the time of each one's latest reading
	Ahead    [][]float64 // for a curve: by input, if it is ahead, its values from this step to the horizon
	Doubtful bool        // some value may have changed while nobody was listening, so the step is not to be learnt
	Retained bool        // the first is known only from a retained message
}

// A Lack is why an input has no value.
type Lack int

const (
	TooOld Lack = iota
	NeverHeard
	Unavailable
	NoHistory
	NotCovered // by the readings ahead
	Ended      // the recording of them has
)

// A Label is a value of the target.
type Label struct {
	Time, Arrived int64
	Late          bool    // the step that it falls in has been made
	Value, Actual float64 // what to learn and what was read, which differ for a glitch
	Spike         bool    // nothing has borne it out
}

// A Listener is the next stage.
type Listener interface {
	Step(*Frame)
	Label(Label)
	Starve(input int) // it has grown too old, and no step will come to show that

	// These are the timeline's, passed on.
	Pass(now int64)
	Skip()
	Rewind(t int64)
	Restart()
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
	outlooks []outlook
	supply   Supply // nil unless a recording is read ahead
	horizon  int
	delay    delay

	now, lastStep int64
	deaf          bool
	taken         uint64
}

// New returns a framer that has heard nothing.
func New(s Settings, out Listener) *Framer {
	f := &Framer{
		Frame: Frame{Values: make([]float64, len(s.Inputs)), Lacks: make([]Lack, len(s.Inputs)), Heard: make([]int64, len(s.Inputs))},
		out:   out, every: s.Every, inputs: s.Inputs, target: s.Target, now: instant.Never, lastStep: instant.Never,
		signals: make([]signal, len(s.Sensors)), bySensor: make([]*signal, s.Configured),
	}
	for i, sensor := range s.Sensors {
		f.signals[i].init(sensor, &s, s.depth(i), &f.lastStep)
		f.bySensor[sensor.Index] = &f.signals[i]
	}
	for i, sensor := range s.Outlooks {
		f.outlooks = append(f.outlooks, newOutlook(sensor, &s, s.lag(i)))
	}
	if f.horizon = s.Horizon; s.Curve {
		f.Frame.Ahead = make([][]float64, len(s.Inputs))
		for i, in := range s.Inputs {
			if in.Ahead {
				f.Frame.Ahead[i] = make([]float64, s.Horizon+1)
			}
		}
	}
	if f.target != NoTarget {
		f.signals[0].late = func(mean held) { f.labelStep(mean.time, &mean) }
	}
	return f
}

// DelayLabels delivers a soft sensor's target readings that much later, and holds back no more than most.
func (f *Framer) DelayLabels(by int64, most int) { f.delay.by, f.delay.most = by, most }

// ReadAhead has each step take the readings ahead that it needs from a recording.
func (f *Framer) ReadAhead(supply Supply) { f.supply = supply }

// Foresee takes the readings ahead in a message. They come past the timeline, since they say nothing of the time.
func (f *Framer) Foresee(readings []sensors.Reading) {
	for i := range f.outlooks {
		f.outlooks[i].revise(f.now, f.now-f.every, readings)
	}
}

// Listen says whether readings can reach the model from now on.
func (f *Framer) Listen(listening bool) { f.deaf = !listening }

// Changes returns a number that grows with each reading.
func (f *Framer) Changes() uint64 { return f.taken }

func (f *Framer) labelsOnly(s *signal) bool { return f.target == EachReading && s == &f.signals[0] }

// Take holds the readings of one instant. Without a grid, a message makes one step, at its last input.
func (f *Framer) Take(at int64, readings []sensors.Reading, last bool) {
	f.taken++
	news := false
	for _, r := range readings {
		if s := f.bySensor[r.Sensor]; s != nil && !f.labelsOnly(s) {
			r.Time = at
			news = s.hold(r, false) || news
		}
	}
	if news && last && f.every == 0 {
		at = f.eventTime(at)
		for i := range f.signals {
			f.signals[i].tick(at, at)
		}
		f.step(at)
	}
	for _, r := range readings {
		if r.Time = at; !f.labelsOnly(f.bySensor[r.Sensor]) {
			continue
		}
		if f.delay.by > 0 {
			f.delay.add(r)
		} else {
			f.labelReading(r)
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

// labelReading takes a soft sensor's target reading.
func (f *Framer) labelReading(r sensors.Reading) {
	s := &f.signals[0]
	if s.hold(r, false); s.averager == nil && !math.IsNaN(r.Value) {
		f.out.Label(Label{Time: r.Time, Arrived: f.now, Late: r.Time <= f.lastStep, Value: r.Value, Actual: r.Value})
	}
}

// labelStep gives the target's value at the step t as a label, if it is fit to be one.
func (f *Framer) labelStep(t int64, h *held) {
	if h.fit() {
		f.out.Label(Label{Time: t, Arrived: f.now, Late: true, Value: h.label, Actual: h.actual, Spike: h.value != h.actual && !f.signals[0].Counter})
	}
}

// Recall takes each sensor's newest reading in a retained message. It starts no step, and is no soft sensor's label.
func (f *Framer) Recall(now int64, readings []sensors.Reading) {
	for i, r := range readings {
		newer := func(later sensors.Reading) bool { return later.Sensor == r.Sensor }
		if s := f.bySensor[r.Sensor]; s != nil && (s.Counter || !slices.ContainsFunc(readings[i+1:], newer)) {
			s.recall(now, r)
		}
	}
}

// Pass delivers the readings that were held back until before now.
func (f *Framer) Pass(now int64) {
	for due := f.delay.due(); due < now; due = f.delay.due() {
		f.out.Pass(due + 1)
		f.now = max(f.now, due)
		f.labelReading(f.delay.next())
	}
	if f.deaf {
		f.miss(now)
	}
	f.now = max(f.now, now)
	f.out.Pass(now)
}

// miss moves on to now, through time in which nobody listened.
func (f *Framer) miss(now int64) {
	if now > f.now {
		for i := range f.signals {
			f.signals[i].miss(now-f.now, now)
		}
		f.now = now
	}
}

// Finish ends a recording. It delivers all that is held back, and what stood until its next row has none to come.
func (f *Framer) Finish() {
	for f.delay.due() != instant.Forever {
		f.labelReading(f.delay.next())
	}
	f.out.Pass(instant.Forever)
	for i := range f.signals {
		if h := &f.signals[i].now; h.lasting {
			h.time, h.lasting = f.now, false
		}
	}
}

// Tick makes the step at t.
func (f *Framer) Tick(t int64) {
	target := &f.signals[0]
	final := target.tick(t, t-f.delay.by)
	for i := range f.signals[1:] {
		f.signals[1+i].tick(t, t)
	}
	if f.target == EachStep && final {
		f.labelStep(t, target.at(t, 0))
	}
	if f.step(t); f.target != EachReading {
		return
	}
	// A soft sensor's labels are its readings, unless its target is known for every step.
	if then := t - instant.Ceil(f.delay.by, f.every); target.averager != nil && final {
		f.labelStep(t, &target.step)
	} else if target.averager == nil && target.now.lasting && target.MaxAge == 0 && target.now.time <= then-f.every {
		f.labelStep(then, &target.now)
	}
}

func (f *Framer) step(t int64) {
	frame := &f.Frame
	f.lastStep, frame.Time, frame.Doubtful = t, t, false
	for i, in := range f.inputs {
		if in.Ahead {
			f.lookAhead(i, t)
			continue
		}
		s := &f.signals[in.Signal]
		h := s.at(t, in.Lag)
		frame.Heard[i] = s.now.time
		if frame.Values[i], frame.Doubtful = h.value, frame.Doubtful || h.doubtful; math.IsNaN(h.value) {
			frame.Lacks[i] = s.lack(t, in.Lag)
		}
	}
	frame.Retained = f.signals[0].step.retained
	f.out.Step(frame)
}

func (f *Framer) lookAhead(input int, t int64) {
	frame, in := &f.Frame, f.inputs[input]
	o, from := &f.outlooks[in.Signal], t-int64(in.Lag)*f.every
	until := from + int64(f.horizon)*f.every
	ended := f.supply != nil && o.pull(f.supply, t, until)
	if frame.Values[input], frame.Lacks[input] = o.at(t, until), NotCovered; len(o.points) == 0 {
		frame.Lacks[input] = NeverHeard
	} else if ended {
		frame.Lacks[input] = Ended
	}
	if frame.Ahead != nil {
		for step := range frame.Ahead[input] {
			if frame.Ahead[input][step] = o.at(t, from+int64(step)*f.every); step > 0 && math.IsNaN(frame.Ahead[input][step]) {
				frame.Values[input] = math.NaN()
			}
		}
	}
}

// Skip leaves steps without values.
func (f *Framer) Skip(steps int64) {
	f.lastStep += steps * f.every
	f.miss(f.lastStep)
	for i := range f.signals {
		f.signals[i].record(nothing, steps)
	}
	f.out.Skip()
}

// Silence looks for an input that has grown too old by the system clock.
func (f *Framer) Silence(lasted int64) {
	for i, in := range f.inputs {
		if !in.Ahead && lasted-f.every > f.signals[in.Signal].maxAge(&f.signals[in.Signal].now) {
			f.out.Starve(i)
			return
		}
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
		f.signals[i].restart()
	}
	f.delay.readings.Truncate(0)
	if f.lastStep = instant.Never; f.every > 0 {
		f.lastStep = instant.Ceil(t, f.every) - f.every
	}
	f.out.Restart()
}

// Rebase follows the system clock's being set.
func (f *Framer) Rebase(from, to int64) {
	for i := range f.signals {
		f.signals[i].rebase(from, to)
	}
}

// Anchor takes along the retained values that came before the first stamp.
func (f *Framer) Anchor(wall, at int64) {
	for i := range f.signals {
		if s := &f.signals[i]; s.now.retained && s.stands(&s.now, wall) {
			s.now.time = at
		}
	}
}

// Code saves or loads f. Sensors go by their names.
func (f *Framer) Code(c *state.Codec) {
	signals := make([]state.Section, len(f.signals))
	for i := range f.signals {
		signals[i] = state.Section{Name: f.signals[i].Name, Version: 2, Code: f.signals[i].code}
	}
	outlooks := make([]state.Section, len(f.outlooks))
	for i := range f.outlooks {
		outlooks[i] = state.Section{Name: f.outlooks[i].Name, Version: 1, Code: f.outlooks[i].code}
	}
	c.Sections(
		state.Section{Name: "outlooks", Version: 1, Code: func(c *state.Codec) { c.Sections(outlooks...) }},
		state.Section{Name: "time", Version: 1, Code: func(c *state.Codec) { instant.Code(c, &f.now, &f.lastStep) }},
		state.Section{Name: "signals", Version: 1, Code: func(c *state.Codec) { c.Sections(signals...) }},
	)
}
