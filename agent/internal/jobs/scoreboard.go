package jobs

import (
	"math"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/ink/state"
)

// A scoreboard holds the squared errors of a job and its baselines, over about the last thousand labels.
type scoreboard struct {
	labels, squares float64
	baselines       baseline.Guesses
}

func (b *scoreboard) add(r *Result, period float64) {
	const keep = 1 - 1.0/1000
	square := func(guess float64) float64 {
		miss := baseline.Near(r.Actual, guess, period) - guess
		return min(miss*miss, 1e200)
	}
	b.labels, b.squares = keep*b.labels+1, keep*b.squares+square(r.Value)
	for i, guess := range r.Baselines {
		b.baselines[i] = keep*b.baselines[i] + square(guess)
	}
}

// report puts the errors in s, if there are any.
func (b *scoreboard) report(s *Status) {
	s.Baselines = baseline.Guesses{s.BaselineError, math.NaN(), math.NaN()}
	if b.labels == 0 {
		return
	}
	for i, squares := range b.baselines {
		s.Baselines[i] = math.Sqrt(squares / b.labels)
	}
	s.Error, s.BaselineError = math.Sqrt(b.squares/b.labels), s.Baselines[0]
}

func (b *scoreboard) code(c *state.Codec) {
	c.Float(&b.labels, &b.squares)
	c.Floats(b.baselines[:])
}
