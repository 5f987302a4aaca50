package agent

import (
	"time"

	"github.com/inkling-edge/inkling/agent/config"
)

// delay holds a soft sensor's target readings back, to show in a replay what late labels would cost.
type delay struct {
	by       int64
	readings ring[held]
}

// DelayLabels delivers each soft sensor's target readings that much later, after
// any step at that instant. It is for recorded data: room for the readings and
// steps in between is allocated as needed, up to [config.MaxPending] of each.
func (e *Engine) DelayLabels(by time.Duration) {
	for _, m := range e.models {
		m.delay.by = int64(by)
	}
}

func (m *model) receiveLabel(at int64, value float64) {
	if m.delay.by == 0 {
		m.label(at, value)
		return
	}
	queue := &m.delay.readings
	if queue.full() && queue.len < config.MaxPending {
		queue.grow(make([]held, max(queue.len, 64)))
	}
	*queue.push() = held{time: at, value: value}
}

// due returns when the oldest reading is to be delivered.
func (d *delay) due() int64 {
	if d.readings.len == 0 {
		return forever
	}
	return d.readings.at(0).time + d.by
}

func (m *model) deliverDelayed() {
	h := *m.delay.readings.at(0)
	m.delay.readings.pop()
	m.label(h.time, h.value)
}

// makeRoomForDelay keeps the step at t from pushing out one whose label is still held back.
func (m *model) makeRoomForDelay(t int64) {
	if w := &m.waiting; m.delay.by > 0 && !m.forecast() && w.full() && w.len <= config.MaxPending {
		// Off the grid, a step can be labelled by a reading up to the next step.
		if t-w.at(min(1, w.len-1)).time <= m.delay.by {
			w.grow(m.newSteps(w.len))
		}
	}
}
