package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A span is the range of some values. The zero span is empty.
type span struct {
	low, high float64
	filled    bool
}

func (s *span) add(x float64) { s.join(span{x, x, true}) }

func (s *span) join(other span) {
	if !s.filled {
		*s = other
	} else if other.filled {
		s.low, s.high = min(s.low, other.low), max(s.high, other.high)
	}
}

func (s span) width() float64 { return s.high - s.low }

func (s span) widened(by float64) span { return span{s.low - by, s.high + by, s.filled} }

func (s span) clamp(x float64) float64 { return max(s.low, min(x, s.high)) }

// distance returns how far x lies outside s.
func (s span) distance(x float64) float64 { return math.Abs(x - s.clamp(x)) }

func (s *span) code(c *state.Codec) {
	c.Float(&s.low, &s.high)
	c.Bool(&s.filled)
}
