package monitor

import "github.com/inkling-edge/inkling/ink/state"

const tailSize = 8

// A tail is the highest values of a series, the highest first.
type tail struct {
	top [tailSize]float64
	n   int
}

func (t *tail) add(x float64) {
	for i := range t.n {
		if x > t.top[i] {
			x, t.top[i] = t.top[i], x
		}
	}
	if t.n < tailSize {
		t.top[t.n] = x
		t.n++
	}
}

// reach returns how far past the highest value an exponential tail through these would very seldom go.
func (t *tail) reach() float64 {
	if t.n < tailSize {
		return 0
	}
	base, sum := t.top[tailSize-1], 0.0
	for _, x := range t.top {
		sum += x - base
	}
	return base + 9*sum/(tailSize-1) - t.top[0]
}

func (t *tail) relax(towards, share float64) {
	for i := range t.n {
		t.top[i] += share * (towards - t.top[i])
	}
}

func (t *tail) code(c *state.Codec) {
	c.Floats(t.top[:])
	c.Count(&t.n, tailSize)
}
