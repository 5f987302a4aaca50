package agent

import (
	"math"
)

// A held value stands from its time until a newer one comes or it grows too old.
type held struct {
	time  int64
	value float64 // NaN when unavailable
	// After a glitch in a forecast's target, these differ from value: what to learn, and what was read.
	label, actual float64
	retained      bool
}

var nothing = held{time: never, value: math.NaN(), label: math.NaN(), actual: math.NaN()}

// A signal is one model's view of one sensor: its present value, and its values at past steps.
type signal struct {
	sensor int
	name   string
	maxAge int64
	now    held
	heard  bool // since this process began
	past   ring[held]

	drives    bool // its readings tell the model what time it is
	timeField bool
	source    sourceClock
}

// at returns the value that stood lag steps before the step at t, or NaN.
// The step must have been recorded.
func (s *signal) at(t int64, lag int, every int64) float64 {
	h := &s.now
	if lag > 0 {
		if lag >= s.past.len {
			return math.NaN()
		}
		h = s.past.at(s.past.len - 1 - lag)
	}
	if !s.stands(h, t-int64(lag)*every) {
		return math.NaN()
	}
	return h.value
}

func (s *signal) stands(h *held, t int64) bool {
	return !math.IsNaN(h.value) && t-h.time <= s.maxAge
}

// record notes h as the value at one more step.
func (s *signal) record(h held) {
	if len(s.past.items) > 0 {
		*s.past.push() = h
	}
}

// amend puts a reading that came late into the past steps that should have seen it.
func (s *signal) amend(h held, lastStep, every int64) {
	for i, t := s.past.len-1, lastStep; i >= 0 && t >= h.time; i, t = i-1, t-every {
		if then := s.past.at(i); then.time <= h.time {
			*then = h
		}
	}
}
