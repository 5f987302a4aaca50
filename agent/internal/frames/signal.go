package frames

import (
	"math"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/ring"
	"github.com/inkling-edge/inkling/ink/state"
)

// A held value stands from its time until a newer one comes or it grows too old.
type held struct {
	time  int64
	value float64 // NaN when unavailable
	// After a glitch in a forecast's target, these differ from value: what to learn, and what was read.
	label, actual float64
	retained      bool
}

var nothing = held{time: instant.Never, value: math.NaN(), label: math.NaN(), actual: math.NaN()}

func (h *held) code(c *state.Codec) {
	instant.Code(c, &h.time)
	c.Optional(&h.value, &h.label, &h.actual)
	c.Bool(&h.retained)
}

// A signal is one model's view of one sensor: its present value, and its values at past steps.
type signal struct {
	Sensor
	now   held
	heard bool // since this process began
	past  ring.Ring[held]
}

// at returns the value that stood lag steps before the step at t, or NaN.
// The step must have been recorded.
func (s *signal) at(t int64, lag int, every int64) float64 {
	h := &s.now
	if lag > 0 {
		if lag >= s.past.Len() {
			return math.NaN()
		}
		h = s.past.Back(lag)
	}
	if !s.stands(h, t-int64(lag)*every) {
		return math.NaN()
	}
	return h.value
}

func (s *signal) stands(h *held, t int64) bool {
	return !math.IsNaN(h.value) && t-h.time <= s.MaxAge
}

// hold is the one door by which a value enters. It reports whether the value is the newest.
func (s *signal) hold(at int64, value float64, retained bool, lastStep, every int64) bool {
	h := held{time: at, value: value, label: value, actual: value, retained: retained}
	newest := at >= s.now.time || s.now.retained || retained
	if newest && s.Screen != nil && !math.IsNaN(value) {
		h.value, h.label = s.Screen(value)
	}
	if s.heard = true; newest {
		s.now = h
	}
	// A reading that came late enters the past steps that should have seen it.
	for lag, t := 0, lastStep; !retained && lag < s.past.Len() && t >= at; lag, t = lag+1, t-every {
		if then := s.past.Back(lag); then.time <= at {
			*then = h
		}
	}
	return newest
}

// record notes h as the value at so many more steps.
func (s *signal) record(h held, steps int64) {
	for range min(steps, int64(s.past.Cap())) {
		*s.past.Push() = h
	}
}

func (s *signal) code(c *state.Codec) {
	s.now.code(c)
	s.past.Code(c, s.past.Cap(), func(h *held) { h.code(c) })
}
