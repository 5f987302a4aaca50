package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	clip        = 6   // deviations at which a standardised input is cut off
	scaleChange = 1.4 // ratio between deviations that calls for new scales
)

// Inputs guards a vector of inputs and standardises it. The scales in use
// change only on Adopt, because learners must then refactor their dictionaries.
type Inputs struct {
	guards        []Guard
	mean, inverse []float64 // in use; an input with no variance yet has inverse 0
}

// NewInputs returns the scales of n inputs that have not been seen yet.
func NewInputs(n int) *Inputs {
	return &Inputs{make([]Guard, n), make([]float64, n), make([]float64, n)}
}

// Observe adds x to the moments, and writes it to dst with its glitches replaced.
// It reports whether there were any: dst is then fit to predict from, but not to learn from.
func (in *Inputs) Observe(dst, x []float64) (patched bool) {
	for i := range in.guards {
		g := &in.guards[i]
		if dst[i] = x[i]; math.IsNaN(x[i]) {
			continue
		}
		// A held value is shown again at every step, so a repeat confirms nothing.
		if previous, verdict := g.Add(x[i], !g.Repeats(x[i])); verdict == Ignored {
			dst[i], patched = previous, true
		}
	}
	return patched
}

// InReach reports whether every value of x would be taken as it stands.
func (in *Inputs) InReach(x []float64) bool {
	for i := range in.guards {
		if g := &in.guards[i]; g.deviation > 0 && g.beyond(x[i]) {
			return false
		}
	}
	return true
}

// Copy makes in the same as from.
func (in *Inputs) Copy(from *Inputs) {
	copy(in.guards, from.guards)
	copy(in.mean, from.mean)
	copy(in.inverse, from.inverse)
}

// Inherit takes the scales of old's inputs. See [Rearrange].
func (in *Inputs) Inherit(old *Inputs, from []int) {
	Rearrange(in.guards, old.guards, from, Guard{})
	Rearrange(in.mean, old.mean, from, 0)
	Rearrange(in.inverse, old.inverse, from, 0)
}

// Rearrange sets dst[i] to old[from[i]], or to fresh where that index is negative.
func Rearrange[T any](dst, old []T, from []int, fresh T) {
	for i, was := range from {
		if dst[i] = fresh; was >= 0 {
			dst[i] = old[was]
		}
	}
}

// Stale reports whether some input has left the scale in use.
func (in *Inputs) Stale() bool {
	for i := range in.guards {
		deviation := in.guards[i].Deviation()
		if deviation == 0 {
			continue
		}
		ratio := deviation * in.inverse[i]
		if ratio > scaleChange || ratio < 1/scaleChange || math.Abs(in.guards[i].Mean()-in.mean[i]) > deviation {
			return true
		}
	}
	return false
}

// Adopt puts the present moments into use.
func (in *Inputs) Adopt() {
	for i := range in.guards {
		in.mean[i], in.inverse[i] = in.guards[i].Mean(), 0
		if deviation := in.guards[i].Deviation(); deviation > 0 {
			in.inverse[i] = 1 / deviation
		}
	}
}

// Place writes the standardised and clipped x to dst. An input with no value lies at its mean.
func (in *Inputs) Place(dst, x []float64) {
	for i, mean := range in.mean {
		s := (x[i] - mean) * in.inverse[i]
		if s > clip {
			s = clip
		} else if s < -clip {
			s = -clip
		} else if math.IsNaN(s) {
			s = 0
		}
		dst[i] = s
	}
}

// Code saves or loads in.
func (in *Inputs) Code(c *state.Codec) {
	for i := range in.guards {
		in.guards[i].Code(c)
	}
	c.Floats(in.mean, in.inverse)
}

// Finite reports whether every value is a number.
func Finite(values []float64) bool {
	for _, v := range values {
		if math.IsNaN(v - v) {
			return false
		}
	}
	return true
}
