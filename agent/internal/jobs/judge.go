package jobs

import (
	"math"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/ink/state"
)

// unforeseen is the score above which a spike is a glitch, and no part of any error.
const unforeseen = 3

// A judge sets a job's results beside its baselines.
type judge struct {
	period   float64
	days     *baseline.Days
	board    scoreboard
	glitches int64
}

func newJudge(s *Settings) judge {
	return judge{period: s.Committee.Period, days: baseline.NewDays(s.Every, s.Committee.Period)}
}

// conclude takes a label for a local time, and its result. glitch says that it was not learnt as it was read.
func (j *judge) conclude(r *Result, l frames.Label, local int64, glitch, published bool) {
	// At first a label may be held back only because there is no scale yet to judge it by.
	glitch = glitch || l.Spike && r.Score > unforeseen
	if r.Glitch = glitch && r.Ready; r.Glitch {
		j.glitches++
	}
	if !glitch {
		if j.days.Add(local, l.Value); published {
			j.board.add(r, j.period)
		}
	}
}

// report puts the errors in s, if there are any.
func (j *judge) report(s *Status) {
	b := &j.board
	if s.Glitches, s.Baselines = j.glitches, (baseline.Guesses{s.BaselineError, math.NaN(), math.NaN()}); b.labels == 0 {
		return
	}
	for i, squares := range b.baselines {
		s.Baselines[i] = math.Sqrt(squares / b.labels)
	}
	if s.Error, s.BaselineError = math.Sqrt(b.squares/b.labels), s.Baselines[0]; b.intervals > 0 {
		s.Coverage = b.covered / b.intervals
	}
}

func (j *judge) code(c *state.Codec) {
	b := &j.board
	j.days.Code(c)
	c.Float(&b.labels, &b.squares, &b.intervals, &b.covered)
	c.Floats(b.baselines[:])
}

// A scoreboard holds the squared errors of a job and its baselines, over about the last thousand labels.
type scoreboard struct {
	labels, squares    float64
	intervals, covered float64
	baselines          baseline.Guesses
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
	if r.Ready {
		if b.intervals, b.covered = keep*b.intervals+1, keep*b.covered; r.Score <= 1 {
			b.covered++
		}
	}
}
