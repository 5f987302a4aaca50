package labels

import (
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
)

// A candidate is the newest reading so far for one step.
type candidate struct {
	step, time int64
	due        int64 // when no newer reading can be expected for that step
	value      float64
}

var none = candidate{step: instant.Never, time: instant.Never, due: instant.Forever}

// A Picker chooses the label of each step on a grid: the newest reading since the step
// before. A late reading waits for as long as a newer one with the same delay would need.
type Picker struct {
	every          int64
	deliver        func(step int64, value float64)
	upcoming, late candidate
}

// NewPicker returns a picker that gives its choices to deliver.
func NewPicker(every int64, deliver func(step int64, value float64)) Picker {
	return Picker{every, deliver, none, none}
}

// Offer takes a reading stamped at. late says that its step has been made.
func (p *Picker) Offer(at, arrived int64, value float64, late bool) {
	t, c := instant.Ceil(at, p.every), &p.upcoming
	if late {
		if c = &p.late; c.step != t {
			p.settle(c)
		}
	}
	if at >= c.time {
		*c = candidate{step: t, time: at, due: arrived + (t - at), value: value}
	}
	if late && at == t {
		p.settle(c)
	}
}

// Stepped labels the step just made, unless its readings are coming late and a newer one may follow.
func (p *Picker) Stepped(t int64) {
	if c := &p.upcoming; c.step == instant.Never || c.due <= t || c.time == t {
		p.settle(c)
		return
	}
	p.settle(&p.late)
	p.late, p.upcoming = p.upcoming, none
}

// Pass settles a late reading whose wait ended before now.
func (p *Picker) Pass(now int64) {
	if p.late.due < now {
		p.settle(&p.late)
	}
}

// Skip says that the next step will not be made.
func (p *Picker) Skip() { p.settle(&p.upcoming) }

// Restart settles what it can, and drops the rest.
func (p *Picker) Restart() {
	p.settle(&p.late)
	p.upcoming = none
}

func (p *Picker) settle(c *candidate) {
	if c.step != instant.Never {
		p.deliver(c.step, c.value)
		*c = none
	}
}

// Code saves or loads p.
func (p *Picker) Code(c *state.Codec) {
	for _, label := range [...]*candidate{&p.upcoming, &p.late} {
		instant.Code(c, &label.step, &label.time, &label.due)
		c.Float(&label.value)
	}
}
