package committee

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/state"
)

// faults are the ways in which a sensor can be wrong for a while.
var faults = map[string]func(*sample){
	"the target reads 30 too low": func(s *sample) { s.y -= 30 },
	"the target reads 3 too high": func(s *sample) { s.y += 3 },
	"the target sticks":           func(s *sample) { s.y = 0.3 },
	"the target's gain is wrong":  func(s *sample) { s.y *= 10 },
	"an input reads 30 too low":   func(s *sample) { s.x[0] -= 30 },
	"an input sticks":             func(s *sample) { s.x[0] = 0 },
}

func during(from, to int, fault func(*sample)) func(int, *sample) {
	return func(step int, s *sample) {
		if from <= step && step < to {
			fault(s)
		}
	}
}

func TestWhatWasLearntOutlivesAPassingFault(t *testing.T) {
	long(t)
	const from, to = 3000, 3400
	clean := newStream(t, 3, small, nil).errorBetween(to+100, to+1100)
	for name, fault := range faults {
		s := newStream(t, 3, small, during(from, to, fault))
		after := s.errorBetween(to+100, to+1100)
		t.Logf("%s: %.2f times the clean run's error", name, after/clean)
		assert.Less(t, after, 2*clean, name)
		assert.EqualValues(t, 1, s.Summary().Rollbacks, name)
	}
}

func TestAFaultThatReturnsIsOutlivedEachTime(t *testing.T) {
	long(t)
	clean := newStream(t, 3, small, nil).errorBetween(6500, 7000)
	s := newStream(t, 3, small, func(step int, s *sample) {
		if step >= 2000 && step%1000 < 400 {
			s.y -= 30
		}
	})
	assert.Less(t, s.errorBetween(6500, 7000), 2*clean)
}

func TestALastingShiftIsFollowedAndCounted(t *testing.T) {
	long(t)
	s := newStream(t, 3, small, during(2000, math.MaxInt, func(s *sample) { s.relabel(s.truth - 30) }))
	assert.Less(t, s.errorBetween(2500, 3000), 0.25)
	assert.Equal(t, []int64{1, 0}, []int64{s.Summary().Resets, s.Summary().Rollbacks})
}

// reload returns a stream that goes on from s with other options.
func (s *stream) reload(options Options) *stream {
	saver := state.Saver(nil)
	s.Code(saver)
	next, loader := newStream(s.t, s.group.Inputs(), options, s.tamper), state.Loader(saver.Bytes())
	next.Code(loader)
	require.NoError(s.t, loader.Err())
	next.step, next.random = s.step, s.random
	return next
}

func TestARestartDuringAFaultChangesNothing(t *testing.T) {
	options, fault := Options{Budget: 16}, during(300, 550, faults["the target reads 30 too low"])
	whole, parted := newStream(t, 3, options, fault), newStream(t, 3, options, fault)
	parted.run(520)
	assert.Equal(t, whole.errorBetween(600, 700), parted.reload(options).errorBetween(600, 700))
	assert.EqualValues(t, 1, whole.Summary().Rollbacks)

	smaller := parted.reload(Options{Budget: 8})
	assert.False(t, math.IsNaN(smaller.run(200)))
}

func TestARaisedBudgetIsPutToUse(t *testing.T) {
	long(t)
	for _, from := range []int{4, 12, 24, 64} {
		cramped := newStream(t, 3, Options{Budget: from}, nil)
		before := cramped.errorBetween(9000, 10_000)
		raised, fresh := cramped.reload(Options{}), newStream(t, 3, Options{}, nil)
		assert.Less(t, raised.run(500), 1.5*before, "the estimate is kept")
		late, want := raised.errorBetween(19_000, 21_000), fresh.errorBetween(9000, 11_000)
		t.Logf("from %d: %.2f times a fresh model's error", from, late/want)
		assert.Less(t, late, 1.5*want)
		assert.False(t, raised.Summary().BudgetTooSmall)
	}
}
