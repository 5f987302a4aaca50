package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const none = math.MinInt64

// A wheel holds something for each of a run of steps. A later step takes the slot of an earlier one.
type wheel[T any] []slot[T]

type slot[T any] struct {
	time  int64 // or none
	entry T
}

func newWheel[T any](steps int) wheel[T] {
	w := make(wheel[T], steps)
	w.clear()
	return w
}

func (w wheel[T]) at(o *Options, t int64) *slot[T] {
	n := int64(len(w))
	return &w[(t/int64(o.Every)%n+n)%n]
}

func (w wheel[T]) clear() {
	for i := range w {
		w[i].time = none
	}
}

// code saves or loads the slots in use. They may come from a wheel of another size.
func (w wheel[T]) code(c *state.Codec, o *Options, code func(*T, *state.Codec)) {
	slots := len(w)
	c.Count(&slots, math.MaxInt32)
	for i := 0; i < slots && c.Err() == nil; i++ {
		t := w[i%len(w)].time
		if c.Int64(&t); t != none {
			s := w.at(o, t)
			s.time = t
			code(&s.entry, c)
		}
	}
}
