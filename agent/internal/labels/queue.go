// Package labels finds the waiting step that a label belongs to. It knows nothing of clocks or of learning.
package labels

import (
	"sort"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/ring"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Step is what was said at one time, kept until its label comes.
type Step[T any] struct {
	Time int64
	Open bool // false once labelled, and for a step that is to get no label
	Said T
}

// A Queue holds the latest steps in order of time.
type Queue[T any] struct {
	steps    ring.Ring[Step[T]]
	size     int // as configured
	contents func(n int) []T

	delay int64
	most  int
}

// NewQueue returns a queue of size steps, whose contents come from the function given.
func NewQueue[T any](size int, contents func(n int) []T) *Queue[T] {
	q := &Queue[T]{size: size, contents: contents}
	q.steps = ring.In(q.places(size))
	return q
}

func (q *Queue[T]) places(n int) []Step[T] {
	steps := make([]Step[T], n)
	for i, said := range q.contents(n) {
		steps[i].Said = said
	}
	return steps
}

// ExpectDelay lets the queue grow, to about most steps, rather than drop one whose label is that late.
func (q *Queue[T]) ExpectDelay(delay int64, most int) { q.delay, q.most = delay, most }

// Add returns a new open step at t, whose Said is still to be filled in.
func (q *Queue[T]) Add(t int64) *Step[T] {
	// Off the grid, a step can be labelled by a reading up to the next step.
	if r := &q.steps; q.delay > 0 && r.Full() && r.Len() <= q.most && t-r.At(min(1, r.Len()-1)).Time <= q.delay {
		r.Grow(q.places(r.Len()))
	}
	s := q.steps.Push()
	s.Time, s.Open = t, true
	return s
}

// Fence keeps the labels from t on from going to an earlier step.
func (q *Queue[T]) Fence(t int64) {
	if q.steps.Len() > 0 && q.steps.Back(0).Open {
		q.Add(t).Open = false
	}
}

// Claim closes and returns the last step at or before t, if it is open and no more than within before.
func (q *Queue[T]) Claim(t, within int64) *Step[T] {
	n := q.steps.Len()
	if n > 0 && q.steps.Back(0).Time > t {
		n = sort.Search(n, func(i int) bool { return q.steps.At(i).Time > t })
	}
	if n == 0 {
		return nil
	}
	s := q.steps.At(n - 1)
	if !s.Open || t-s.Time > within {
		return nil
	}
	s.Open = false
	return s
}

// Rewind drops the steps after t.
func (q *Queue[T]) Rewind(t int64) {
	for q.steps.Len() > 0 && q.steps.Back(0).Time > t {
		q.steps.Truncate(q.steps.Len() - 1)
	}
}

// Clear drops every step.
func (q *Queue[T]) Clear() { q.steps.Truncate(0) }

// Code saves or loads the latest steps that the configured size has room for.
func (q *Queue[T]) Code(c *state.Codec, code func(*T, *state.Codec)) {
	q.steps.Code(c, q.size, func(s *Step[T]) {
		instant.Code(c, &s.Time)
		c.Bool(&s.Open)
		code(&s.Said, c)
	})
}
