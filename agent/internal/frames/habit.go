package frames

import (
	"math"
	"time"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	week        = float64(7 * 24 * time.Hour)
	longerStill = 3 // times its longest silence, for which a sensor with the habit keeps its value
)

// A habit is how a sensor speaks: on a timer, or when it has something to say.
type habit struct {
	gap, cadence int64   // between its last two readings, and between two while it is active
	repeats      float64 // the share of its readings that said nothing new
	silences     float64 // a fading count of gaps that were longer than the default max_age
	longest      float64 // of those, fading
}

// note takes the time since the reading before. long is the default max_age.
func (h *habit) note(gap, long int64, repeated bool) {
	if gap <= 0 {
		return
	}
	if h.cadence == 0 || gap < h.cadence || max(gap-h.gap, h.gap-gap) < gap/10 {
		h.cadence = gap
	}
	if h.gap, h.repeats = gap, 0.95*h.repeats; repeated {
		h.repeats += 0.05
	}
	if gap <= long && h.silences == 0 {
		return // the usual case: there is nothing to fade
	}
	keep := math.Exp(-float64(gap) / max(week, 10*h.longest))
	if gap > long {
		silence := float64(gap)
		if allowed := h.allowed(); allowed > 0 {
			silence = min(silence, float64(allowed)) // a dead battery is no part of the habit
		} else {
			keep = math.Exp(-float64(gap) / max(week, 10*silence))
		}
		h.silences, h.longest = keep*h.silences+1, max(keep*h.longest, silence)
	} else {
		h.silences, h.longest = keep*h.silences, keep*h.longest
	}
}

// onTimer reports whether the sensor speaks even when nothing has changed.
func (h *habit) onTimer() bool { return h.repeats > 0.02 }

// allowed returns how long a silence the sensor has shown to be ordinary, or 0.
// One long silence may be a fault, and so may two from a sensor on a timer.
func (h *habit) allowed() int64 {
	if h.silences <= 1.2 || h.onTimer() && h.silences <= 2.2 {
		return 0
	}
	return int64(min(longerStill*h.longest, 52*week))
}

func (h *habit) code(c *state.Codec) {
	c.Int64(&h.gap, &h.cadence)
	c.Float(&h.repeats, &h.silences, &h.longest)
}
