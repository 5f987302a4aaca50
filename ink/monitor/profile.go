package monitor

import (
	"math"
	"time"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	slotsPerDay = 48
	slots       = 2 * slotsPerDay // working days, then weekends
)

// slotOf returns the slot of a time on the local clock.
func slotOf(local int64) int {
	t := time.Unix(0, local).UTC()
	slot := 2*t.Hour() + t.Minute()/30
	if weekday := t.Weekday(); weekday == time.Saturday || weekday == time.Sunday {
		slot += slotsPerDay
	}
	return slot
}

// otherDay returns the slot of the same time on the other kind of day.
func otherDay(slot int) int { return (slot + slotsPerDay) % slots }

// A profile is a signal's usual day.
type profile struct {
	slots [slots]struct{ visits, mean, spread float64 }

	// The present visit counts only once it is over, or a fault would be compared with itself.
	slot  int
	visit moments
}

// usual returns the range of the means within an hour of a slot, and their greatest spread.
// That forgives summer time, and a habit that is a little late.
func (p *profile) usual(slot int) (means span, spread float64) {
	if p.slots[slot].visits == 0 {
		return span{}, 0
	}
	first := slot - slot%slotsPerDay
	for offset := -2; offset <= 2; offset++ {
		if s := &p.slots[first+(slot+offset+slotsPerDay)%slotsPerDay]; s.visits > 0 {
			means.add(s.mean)
			spread = max(spread, s.spread)
		}
	}
	return means, spread
}

func (p *profile) learn(slot int, x float64) {
	const remembered = 20 // visits
	if s, v := &p.slots[p.slot], &p.visit; slot != p.slot && v.count > 0 {
		if s.visits == 0 {
			s.mean = v.mean
		}
		miss := v.mean - s.mean
		s.visits = min(s.visits+1, remembered)
		s.mean += miss / s.visits
		s.spread += (math.Hypot(miss, v.deviation()) - s.spread) / s.visits
		*v = moments{}
	}
	p.slot = slot
	p.visit.add(x)
}

func (p *profile) code(c *state.Codec) {
	for i := range p.slots {
		c.Float(&p.slots[i].visits, &p.slots[i].mean, &p.slots[i].spread)
	}
	c.Count(&p.slot, slots-1)
	p.visit.code(c)
}
