// Package scale finds the range of signals that nobody described, in spite of
// their glitches, and maps inputs to the coordinates in which kernels compare them.
package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// moments are a running mean and variance, by Welford's recurrence.
type moments struct {
	count, mean, squares float64
}

func (m *moments) add(x float64) {
	m.count++
	step := x - m.mean
	m.mean += step / m.count
	m.squares += step * (x - m.mean)
}

// deviation is zero until the signal has moved by more than rounding.
func (m *moments) deviation() float64 {
	if d := math.Sqrt(m.squares / m.count); d > rounding*math.Abs(m.mean) {
		return d
	}
	return 0
}

// rounding is the relative size of a change that arithmetic alone can make.
const rounding = 1e-14

func (m *moments) code(c *state.Codec) { c.Float(&m.count, &m.mean, &m.squares) }
