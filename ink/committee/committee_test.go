package committee

import (
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/state"
)

func TestIntervalCoversWhatItClaims(t *testing.T) {
	long(t)
	for _, coverage := range []float64{0.5, 0.9, 0.99} {
		s := newStream(t, 3, Options{Budget: 32, Coverage: coverage}, nil)
		s.tamper = func(_ int, next *sample) { next.y += 0.3 * math.Pow(s.random.ExpFloat64(), 2) } // skewed, with a long tail
		s.run(500)
		covered := 0.0
		s.after = func(p *sample) {
			if math.Abs(p.y-p.Value) <= p.HalfWidth {
				covered++
			}
		}
		s.run(4000)
		assert.InDelta(t, coverage, covered/4000, 0.01)
	}
}

func TestAnomaliesAreRareOnCleanDataAndCaughtAtOnce(t *testing.T) {
	long(t)
	const steps, threshold = 20_000, 3
	s := newStream(t, 3, Options{}, func(_ int, s *sample) { s.relabel(math.Sin(s.x[0]) + s.x[1]/2) })
	var flagged, missed float64
	s.after = func(p *sample) {
		if math.Abs(p.y-p.Value) > threshold*p.HalfWidth {
			flagged++
		}
		if s.step > 1000 && math.Abs(p.y+10*noise-p.Value) <= threshold*p.HalfWidth {
			missed++
		}
	}
	s.run(steps)
	t.Logf("of %d outcomes, %g were flagged, and a jump would have been missed in %g", steps, flagged, missed)
	assert.Less(t, flagged/steps, 0.001)
	assert.Less(t, missed/steps, 0.002)
}

func TestIrrelevantInputsCostLittle(t *testing.T) {
	long(t)
	plain := newStream(t, 3, Options{}, nil).errorBetween(4000, 5000)
	padded := newStream(t, 8, Options{}, nil).errorBetween(4000, 5000)
	uniform := newStream(t, 8, Options{Learners: []Learner{{Bandwidth: 0.7, Ridge: 0.01, Eviction: ink.ByError}}}, nil).errorBetween(4000, 5000)
	t.Logf("3 inputs: %.3f; 5 more: %.3f, or %.3f with one bandwidth", plain, padded, uniform)
	assert.Less(t, padded, uniform/2)
}

func TestASmallBudgetIsReported(t *testing.T) {
	long(t)
	for budget, cramped := range map[int]bool{8: true, 128: false} {
		s := newStream(t, 3, Options{Budget: budget}, nil)
		s.run(1500)
		assert.Equal(t, cramped, s.Summary().BudgetTooSmall, "budget %d", budget)
	}
}

func TestOneLearnerIsUsedAlone(t *testing.T) {
	s := newStream(t, 3, Options{Budget: 16, Learners: []Learner{{}}}, nil)
	s.after = func(p *sample) {
		if s.step > 0 {
			alone := make([]float64, 2)
			s.group.Predict(alone[:1], alone[1:], p.inputs)
			require.Equal(t, alone, []float64{p.Value, p.Novelty})
		}
	}
	s.run(200)
}

func TestNothingIsClaimedBeforeItIsKnown(t *testing.T) {
	s := newStream(t, 3, Options{Budget: 8}, nil)
	s.after = func(p *sample) {
		assert.Equal(t, s.step == 0, math.IsNaN(p.Value))
		assert.Equal(t, p.Ready, !math.IsNaN(p.HalfWidth))
		assert.False(t, p.Ready && s.step <= seedLabels)
	}
	s.run(seedLabels + 10)
	assert.True(t, s.Summary().Ready)
}

func TestAConstantTargetIsPredictedExactlyAndNeverFlagged(t *testing.T) {
	s := newStream(t, 3, Options{Budget: 8}, func(_ int, s *sample) { s.truth, s.y = 21.3, 21.3 })
	s.after = func(p *sample) { require.False(t, math.Abs(p.y-p.Value) > p.HalfWidth, "step %d", s.step) }
	assert.Less(t, s.run(500), 1e-12)
}

func TestALoadedCommitteeGoesOnBitForBit(t *testing.T) {
	options := Options{Budget: 12}
	first := newStream(t, 3, options, nil)
	first.run(230)
	saver := state.Saver(nil)
	first.Code(saver)
	second, loader := newStream(t, 3, options, nil), state.Loader(saver.Bytes())
	second.Code(loader)
	require.NoError(t, loader.Err())
	first.random = newStream(t, 3, options, nil).random
	assert.Equal(t, first.run(300), second.run(300))
	assert.Equal(t, first.Summary(), second.Summary())
}

func TestPredictAndLearnAllocateNothing(t *testing.T) {
	c, err := New(2, Options{Budget: 12, Forecast: true})
	require.NoError(t, err)
	p, x, step := &c.Predictions(1)[0], make([]float64, 2), 0.0
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		for range 300 {
			step++
			x[0], _ = c.Screen(math.Sin(step))
			x[1] = step * math.Cos(step)
			c.Predict(p, x)
			c.Learn(p, math.Sin(step+1))
		}
	}))
}

func TestPlanBoundsMemoryAndState(t *testing.T) {
	for _, c := range []struct{ inputs, budget int }{{3, 1}, {3, 20}, {40, 33}} {
		options := Options{Budget: c.budget}
		plan, err := Plan(c.inputs, options)
		require.NoError(t, err)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		s := newStream(t, c.inputs, options, nil)
		runtime.ReadMemStats(&after)
		assert.InEpsilon(t, plan.Memory, after.TotalAlloc-before.TotalAlloc, 0.25, "%+v", c)
		s.run(c.budget + 5)
		saver := state.Saver(nil)
		s.Code(saver)
		assert.LessOrEqual(t, int64(len(saver.Bytes())), plan.State)
	}
}
