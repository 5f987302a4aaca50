package frames

import (
	"cmp"
	"math"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/ring"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A held value stands from its time until a newer one comes or it grows too old.
type held struct {
	time  int64
	value float64 // NaN when unavailable
	// After a glitch in a forecast's target, these differ from value: what to learn, and what was read.
	label, actual float64

	retained bool // nobody knows how old it is
	doubtful bool // it may have changed while nobody was listening
	lasting  bool // its source lists every change
}

var nothing = held{time: instant.Never, value: math.NaN(), label: math.NaN(), actual: math.NaN()}

// fit reports whether h may be a label.
func (h *held) fit() bool { return !math.IsNaN(h.value) && !h.retained && !h.doubtful }

func (h *held) code(c *state.Codec) {
	instant.Code(c, &h.time)
	c.Optional(&h.value, &h.label, &h.actual)
	if c.Bool(&h.retained); c.Version() > 1 {
		c.Bool(&h.doubtful, &h.lasting)
	}
}

// A signal is one model's view of one sensor: its last reading, and its value at this step and past ones.
type signal struct {
	Sensor
	every int64
	now   held
	heard bool // since this process began
	habit habit
	step  held // its value at the last step
	past  ring.Ring[held]

	away, doubtUntil int64 // for how long nobody has listened since the last reading, and until when that counts

	// A step's value is the last reading, unless there is an averager.
	averager *averager
	meter    meter
	early    held       // a mean that was complete before its step
	late     func(held) // takes those that are complete after it
	lastStep *int64
}

func (s *signal) init(sensor Sensor, settings *Settings, depth int, lastStep *int64) {
	*s = signal{Sensor: sensor, every: settings.Every, now: nothing, step: nothing, early: nothing, past: ring.In(make([]held, depth)), lastStep: lastStep}
	if s.every > 0 && (s.Counter || s.Mean) {
		s.averager = &averager{every: s.every, period: s.Period, most: int64(max(depth, settings.LateSteps, 1)), closed: s.closed, upTo: instant.Never}
	}
}

// maxAge returns for how long h stands.
func (s *signal) maxAge(h *held) int64 {
	switch {
	case s.MaxAge > 0:
		return s.MaxAge
	case h.lasting:
		return instant.Forever
	}
	return max(DefaultMaxAge(s.every), s.habit.allowed())
}

func (s *signal) stands(h *held, t int64) bool {
	return !math.IsNaN(h.value) && t-h.time <= s.maxAge(h)
}

func (s *signal) changesOnly() bool {
	return s.now.lasting || s.MaxAge == instant.Forever || s.habit.allowed() > 0
}

// at returns the value that stood lag steps before the step at t.
func (s *signal) at(t int64, lag int) *held {
	h := &s.step
	if lag > 0 {
		if lag >= s.past.Len() {
			return &nothing
		}
		h = s.past.Back(lag)
	}
	if !s.stands(h, t-int64(lag)*s.every) {
		return &nothing
	}
	return h
}

// hold is the one door by which a value enters. It reports whether the value is the newest.
func (s *signal) hold(r sensors.Reading, ageUnknown bool) bool {
	h := held{time: r.Time, value: r.Value, label: r.Value, actual: r.Value, retained: ageUnknown, lasting: r.Lasting}
	newest := r.Time >= s.now.time || s.now.retained
	if s.heard = true; newest {
		s.integrate(r)
		if !r.Retained && !s.now.retained && !math.IsNaN(s.now.value) {
			s.habit.note(r.Time-s.now.time-s.away, DefaultMaxAge(s.every), r.Value == s.now.actual && (!s.Counter || r.Value == 0))
		}
		if s.averager == nil {
			s.screen(&h)
		}
		s.now, s.away = h, 0
	}
	// A reading that came late enters the past steps that should have seen it.
	for lag, t := 0, *s.lastStep; s.averager == nil && !ageUnknown && lag < s.past.Len() && t >= r.Time; lag, t = lag+1, t-s.every {
		if then := s.past.Back(lag); then.time <= r.Time {
			*then = h
		}
	}
	return newest
}

func (s *signal) screen(h *held) {
	if s.Screen != nil && !math.IsNaN(h.actual) {
		h.value, h.label = s.Screen.Screen(h.actual)
	}
}

// recall takes a retained reading. The broker replays one at every connection, so a repeat must
// not keep a dead sensor alive: it only shows that nothing changed while nobody was listening.
func (s *signal) recall(now int64, r sensors.Reading) {
	if r.Stamped {
		now = min(now, instant.Bounded(r.Time))
	}
	r.Time = now
	switch same := r.Value == s.now.actual || math.IsNaN(r.Value) && math.IsNaN(s.now.actual); {
	case s.now.time == instant.Never:
		s.hold(r, true)
	case r.Stamped && now <= s.now.time:
	case r.Stamped || s.Counter || !same:
		r.Time = max(now, s.now.time)
		s.hold(r, false)
	default:
		s.now.time, s.away, s.heard = max(s.now.time, min(now, s.now.time+s.away)), 0, true
	}
}

// miss notes that nobody listened for a while, up to now. The longer that was, the longer the held value is in doubt.
func (s *signal) miss(lasted, now int64) {
	s.away = min(s.away+lasted, instant.Bounded(instant.Forever))
	s.doubtUntil = now + min(s.away, DefaultMaxAge(s.every))
}

// integrate brings the averager up to a new reading.
func (s *signal) integrate(r sensors.Reading) {
	switch {
	case s.averager == nil:
	case !s.Counter:
		s.holdUntil(r.Time)
	case !math.IsNaN(r.Value):
		s.meter.take(r, s.averager, &s.habit, s.now.time, s.changesOnly() || r.Lasting, s.away == 0 && !math.IsNaN(s.now.value))
	}
}

// holdUntil tells the averager that the last reading has stood until t, or until it grew too old.
func (s *signal) holdUntil(t int64) {
	if s.averager.upTo == instant.Never {
		s.averager.begin(t)
	}
	h := s.now
	if h.doubtful = s.away > 0 && s.averager.upTo < s.doubtUntil; !s.stands(&h, t) {
		s.averager.add(min(t, h.time+min(s.maxAge(&h), t-h.time)), h)
		h = nothing
	}
	s.averager.add(t, h)
}

func (s *signal) closed(mean held) {
	if mean.time > *s.lastStep {
		s.early = mean
		return
	}
	if lag := (*s.lastStep - mean.time) / s.every; lag < int64(s.past.Len()) {
		*s.past.Back(int(lag)) = mean
	}
	if s.late != nil {
		s.late(mean)
	}
}

// tick settles the value at the step t, from readings that are known up to known.
// It reports whether that value is final: a meter's may have to wait for its next total.
func (s *signal) tick(t, known int64) (final bool) {
	doubtful := s.away > 0 && t <= s.doubtUntil
	if s.averager == nil {
		s.reconsider(t)
		s.step, final = s.now, true
		s.step.doubtful = doubtful
	} else {
		final = s.tickMean(t, known, doubtful)
	}
	s.record(s.step, 1)
	return final
}

// reconsider believes a spike that has stood for long. A sensor that reports only changes will not repeat it.
func (s *signal) reconsider(t int64) {
	if h := &s.now; s.Screen != nil && h.value != h.actual && s.stands(h, t) {
		if s.Screen.Stands(float64(t-h.time) / float64(max(s.every, min(s.habit.cadence, DefaultMaxAge(s.every))))) {
			h.value, h.label = h.actual, h.actual
		}
	}
}

func (s *signal) tickMean(t, known int64, doubtful bool) (final bool) {
	stands := s.stands(&s.now, known)
	if !s.Counter {
		s.holdUntil(known)
	} else if stands && !doubtful && s.meter.speaksOnMoves(&s.habit, s.changesOnly()) && s.averager.upTo != instant.Never {
		s.meter.idle(known, s.now.time, s.averager, &s.habit)
	}
	switch final = s.early.time == t; {
	case final:
		s.step = s.early
	case stands && s.Counter:
		s.step = s.meter.guess(t, s.averager)
		s.step.doubtful = doubtful
	default:
		s.step = nothing
	}
	if s.screen(&s.step); s.Counter {
		s.step.label = s.step.actual // a burst that the meter counted did happen
	}
	return final
}

// record notes h as the value at so many more steps.
func (s *signal) record(h held, steps int64) {
	for range min(steps, int64(s.past.Cap())) {
		*s.past.Push() = h
	}
}

// restart drops all that was tied to the steps before.
func (s *signal) restart() {
	s.past.Truncate(0)
	if s.early = nothing; s.averager != nil {
		s.averager.begin(instant.Never)
	}
}

// rebase follows the system clock's being set. A value that this process heard keeps its age.
// Nobody knows the age of one from a checkpoint, except that one which was too old still is.
func (s *signal) rebase(from, to int64) {
	if s.now.time == instant.Never || !s.heard && s.stands(&s.now, from) {
		s.now = nothing
	} else {
		s.now.time = min(to, instant.Bounded(to-(from-s.now.time)))
	}
	s.away = 0
}

// lack says why there is no value lag steps back.
func (s *signal) lack(now int64, lag int) Lack {
	switch {
	case s.now.time == instant.Never:
		return NeverHeard
	case math.IsNaN(s.now.value):
		return Unavailable
	case (lag > 0 || s.averager != nil) && s.stands(&s.now, now):
		return NoHistory
	}
	return TooOld
}

func (s *signal) code(c *state.Codec) {
	s.now.code(c)
	s.past.Code(c, s.past.Cap(), func(h *held) { h.code(c) })
	if c.Version() == 1 {
		if s.now.retained {
			s.screen(&s.now) // it came in unscreened
		}
		return
	}
	s.habit.code(c)
	c.Int64(&s.away)
	instant.Code(c, &s.doubtUntil)
	s.meter.code(c)
	s.early.code(c)
	cmp.Or(s.averager, &averager{upTo: instant.Never}).code(c)
}
