package frames

import (
	"math"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
)

// An averager turns a signal that is known piece by piece into its mean over each step.
type averager struct {
	every  int64
	period float64
	most   int64      // steps that are still worth closing
	closed func(held) // takes each step's mean, once all of the step is known

	upTo       int64   // how far the signal is known
	sum, known float64 // over the open step, in shares of a step
	open       held    // its first value, and the flags that its mean inherits
}

// add says that the signal was h.value, or unknown for NaN, from where it was last known until then.
func (a *averager) add(until int64, h held) {
	if a.upTo == instant.Never || (until-a.upTo)/a.every > a.most+1 {
		a.begin(max(until-a.most*a.every, a.upTo))
	}
	for a.upTo < until {
		end := instant.Ceil(a.upTo+1, a.every)
		next := min(end, until)
		if share, value := float64(next-a.upTo)/float64(a.every), h.value; !math.IsNaN(value) {
			if a.known == 0 {
				a.open = h
			} else if a.period > 0 {
				value = a.open.value + math.Remainder(value-a.open.value, a.period)
			}
			a.sum, a.known = a.sum+share*value, a.known+share
			a.open.retained, a.open.doubtful = a.open.retained || h.retained, a.open.doubtful || h.doubtful
		}
		if a.upTo = next; next == end {
			a.closed(a.mean(end))
			a.begin(end)
		}
	}
}

func (a *averager) begin(t int64) { a.upTo, a.sum, a.known, a.open = t, 0, 0, held{} }

// mean returns that of the open step, which ends at t, if at least half of it is known.
func (a *averager) mean(t int64) held {
	mean := a.sum / a.known
	if a.known < 0.5 || math.IsInf(mean, 0) {
		mean = math.NaN()
	}
	return held{time: t, value: mean, label: mean, actual: mean, retained: a.open.retained, doubtful: a.open.doubtful}
}

func (a *averager) code(c *state.Codec) {
	if math.IsNaN(a.sum - a.sum) {
		a.begin(a.upTo)
	}
	instant.Code(c, &a.upTo)
	c.Float(&a.sum, &a.known)
	a.open.code(c)
}
