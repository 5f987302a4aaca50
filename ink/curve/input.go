package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

const smoothingHours = 6

// An input is another signal, seen as departures from its usual day.
type input struct {
	guard     scale.Guard
	usual     profile
	values    float64
	enough    float64 // of them, for the guard to know a whole day
	rate      float64
	now, then reading // at this step, and when the target last had a value
}

// A reading is an input at one time. Where it has no value, its usual day stands in.
type reading struct {
	value, departure float64
	smoothed         float64 // the departure, over the hours before
	missing          bool
}

func newInput(o *Options) input {
	return input{usual: newProfile(o, 1, 14), enough: 2 * o.perDay(), rate: o.rate(smoothingHours)}
}

func inputBytes(o *Options) int64 { return 640 + 16*int64(o.slots()) }

// read returns the reading of a value, or of NaN, that follows the one before.
func (in *input) read(p place, x float64, before reading) reading {
	r := reading{value: scale.Bounded(x), missing: math.IsNaN(x-x) || in.values >= in.enough && in.guard.Absurd(x)}
	if r.missing {
		r.value = in.guard.Mean()
	}
	if usual := in.usual.mean[p.slot]; in.usual.seen(p.slot) && r.missing {
		r.value = usual
	} else if in.usual.seen(p.slot) {
		r.departure = r.value - usual
	}
	r.smoothed = before.smoothed + in.rate*(r.departure-before.smoothed)
	return r
}

// pass takes the value of the present step.
func (in *input) pass(p place, x float64) {
	if in.now = in.read(p, x, in.now); math.IsNaN(x - x) {
		return
	}
	x, verdict := in.guard.Add(x, true)
	if verdict == scale.Shifted {
		in.usual.reset()
		in.now = reading{value: x}
	}
	if in.values++; verdict == scale.Taken || verdict == scale.Shifted {
		in.usual.add(p.slot, x)
	}
}

// differs reports whether two readings are far enough apart to change an estimate.
func (in *input) differs(a, b reading) bool {
	change := math.Abs(a.value-b.value) + math.Abs(a.departure-b.departure) + math.Abs(a.smoothed-b.smoothed)
	return change > 0.02*in.guard.Deviation()
}

func (in *input) code(c *state.Codec) {
	in.guard.Code(c)
	in.usual.code(c)
	c.Float(&in.values)
	in.now.code(c)
	in.then.code(c)
}

func (r *reading) code(c *state.Codec) {
	c.Float(&r.value, &r.departure, &r.smoothed)
	c.Bool(&r.missing)
}
