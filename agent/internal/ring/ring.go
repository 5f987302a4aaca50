// Package ring keeps the latest values of a series in a fixed space.
package ring

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A Ring holds values oldest first. The zero Ring has no places.
type Ring[T any] struct {
	places     []T
	first, len int
}

// In returns an empty ring that keeps its values in places.
func In[T any](places []T) Ring[T] { return Ring[T]{places: places} }

// Len returns the number of values.
func (r *Ring[T]) Len() int { return r.len }

// Cap returns the number of places.
func (r *Ring[T]) Cap() int { return len(r.places) }

// Full reports whether a Push would drop a value.
func (r *Ring[T]) Full() bool { return r.len == len(r.places) }

// At returns the i-th oldest value.
func (r *Ring[T]) At(i int) *T {
	if i += r.first; i >= len(r.places) {
		i -= len(r.places)
	}
	return &r.places[i]
}

// Back returns the value n before the newest.
func (r *Ring[T]) Back(n int) *T { return r.At(r.len - 1 - n) }

// Push returns the place of a new last value, which still holds an old one.
func (r *Ring[T]) Push() *T {
	if r.Full() {
		r.Pop()
	}
	r.len++
	return r.Back(0)
}

// Pop drops the oldest value.
func (r *Ring[T]) Pop() { r.first, r.len = (r.first+1)%len(r.places), r.len-1 }

// Truncate keeps the n oldest values.
func (r *Ring[T]) Truncate(n int) { r.len = n }

// Grow adds places to a full ring.
func (r *Ring[T]) Grow(more []T) {
	places := make([]T, 0, len(r.places)+len(more))
	places = append(append(places, r.places[r.first:]...), r.places[:r.first]...)
	r.places, r.first = append(places, more...), 0
}

// Code saves the latest values, no more than most, and loads the latest that fit.
func (r *Ring[T]) Code(c *state.Codec, most int, code func(*T)) {
	n := min(r.len, most)
	c.Count(&n, math.MaxInt32)
	for i := 0; i < n && c.Err() == nil; i++ {
		switch {
		case !c.Loading():
			code(r.Back(n - 1 - i))
		case len(r.places) > 0:
			code(r.Push())
		default:
			code(new(T))
		}
	}
}
