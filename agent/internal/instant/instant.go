// Package instant is the engine's arithmetic of time, in Unix nanoseconds.
package instant

import (
	"errors"
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	// Times are kept between these, 1874 and 2128, so that no difference overflows.
	earliest, latest = -3e18, 5e18

	Never   int64 = earliest - 1e18 // before every time
	Forever int64 = math.MaxInt64   // after every time
)

// Bounded returns the time nearest to t that the engine can work with.
func Bounded(t int64) int64 { return max(earliest, min(t, latest)) }

// Ceil returns the first multiple of every that is not before t.
func Ceil(t, every int64) int64 {
	rest := t % every
	if rest > 0 {
		return t - rest + every
	}
	return t - rest
}

// Code saves or loads times, and refuses those that would overflow the engine's arithmetic.
func Code(c *state.Codec, times ...*int64) {
	const margin = 1e18 // for steps and horizons past the latest time
	for _, t := range times {
		if c.Int64(t); c.Loading() && *t != Forever && (*t < Never || *t > latest+margin) {
			c.Fail(errors.New("the state has a time out of range"))
		}
	}
}
