package frames

import (
	"math"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A meter shares out what a counter counted among the steps, so that they add up to it.
//
// A rise from a meter on a timer is spread over the time since its last total, so its steps
// stay open until the next one. A meter that speaks when it moves has counted nothing while it is silent.
type meter struct {
	pulses     bool    // it has shown that it speaks when it moves
	rise, rate float64 // the last ones
	owed       float64 // a rise that came for steps already closed
}

// lead returns how long before a total the meter is taken to have counted its rise, if it speaks when it moves.
func lead(h *habit, every int64) int64 {
	if h.cadence < every/2 {
		return 0
	}
	return h.cadence
}

// take shares out a reading's rise. h is the habit before it, and heard says that no total can have been missed.
func (m *meter) take(r sensors.Reading, a *averager, h *habit, since int64, changesOnly, heard bool) {
	gap := r.Time - since
	if since == instant.Never || a.upTo == instant.Never {
		gap = int64(r.Span)
		a.begin(max(r.Time-gap, a.upTo))
	}
	rise := r.Rise
	if r.Span == 0 { // it did not come from a decoder
		rise = r.Value * time.Duration(gap).Seconds()
	}
	paused := heard && h.cadence > 0 && gap > h.cadence*3/2
	m.pulses = !h.onTimer() && (m.pulses || paused && gap > 3*h.cadence && rise != 0 && math.Abs(rise) <= 2*math.Abs(m.rise))
	if paused && m.speaksOnMoves(h, changesOnly) {
		a.add(r.Time-h.cadence, held{})
	}
	if m.rise, m.owed = rise, m.owed+rise; r.Time > a.upTo {
		m.rate, m.owed = m.owed/time.Duration(r.Time-a.upTo).Seconds(), 0
		a.add(r.Time, held{value: m.rate})
	}
}

func (m *meter) speaksOnMoves(h *habit, changesOnly bool) bool {
	return m.pulses || changesOnly && !h.onTimer()
}

// idle closes the steps up to t in which a meter that speaks when it moves has been silent.
func (m *meter) idle(t, since int64, a *averager, h *habit) {
	if lead := lead(h, a.every); t-since > lead*3/2 {
		m.rate = 0
		a.add(t-lead, held{})
	}
}

// guess returns the mean of the step at t, which is still open.
func (m *meter) guess(t int64, a *averager) held {
	h := held{time: t, value: m.rate}
	if a.upTo > t-a.every {
		h.value = a.sum + (1-a.known)*m.rate
		if a.known >= 0.5 {
			h.value = a.sum / a.known
		}
	}
	if math.IsInf(h.value, 0) {
		h.value = math.NaN()
	}
	h.label, h.actual = h.value, h.value
	return h
}

func (m *meter) code(c *state.Codec) {
	if sum := m.rise + m.rate + m.owed; math.IsNaN(sum - sum) {
		*m = meter{}
	}
	c.Bool(&m.pulses)
	c.Float(&m.rise, &m.rate, &m.owed)
}
