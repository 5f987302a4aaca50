package paper

import (
	"math"
	"testing"

	"github.com/inkling-edge/inkling/mat"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestExactMatchesDense(t *testing.T) {
	k, y := testKernel(1), normalPoints(2, 1, 60)[0]
	for _, gamma := range []float64{0.001, 2} {
		exact, smoother := exactOf(t, k, gamma), k.smoother(gamma)
		for i := range k {
			require.InDelta(t, smoother[i][i], exact.Score(i), 1e-9)
		}
		assert.InDelta(t, smoother.trace(), exact.EffectiveDimension(), 1e-8)
		requireClose(t, k.resolvent(gamma).times(vector(y)), vector(exact.Solve(y)), 1e-6)
	}
}

func TestExactRefusesAnIndefiniteKernel(t *testing.T) {
	exact := NewExact(1, 2)
	require.NoError(t, exact.Add([]float64{1}))
	assert.ErrorIs(t, exact.Add([]float64{5, 1}), mat.ErrNotPositiveDefinite)
	assert.InDelta(t, 0.5, exact.EffectiveDimension(), 1e-15)
}

func TestNystromMatchesEquations5And6(t *testing.T) {
	k, y := testKernel(3), normalPoints(4, 1, 60)[0]
	var dictionary []Column
	for _, index := range []int{7, 0, 59, 31, 7, 12, 40, 41, 42, 20, 2} {
		approximation, err := NewNystrom(len(k), dictionary, 2)
		require.NoError(t, err)
		want := k.nystrom(dictionary, 2)
		requireClose(t, want, build(len(k), len(k), approximation.At), 1e-12)
		requireClose(t, want.times(vector(y)), vector(approximation.MulVec(y)), 1e-11)
		w, err := approximation.Solve(y, 0.3)
		require.NoError(t, err)
		requireClose(t, want.resolvent(0.3).times(vector(y)), vector(w), 1e-10)
		dictionary = append(dictionary, columnOf(k.at, len(k), index, float64(1+index%5)))
	}
}

func TestDirectSampleIsMultinomial(t *testing.T) {
	p, random := []float64{0, 0.5, 0.02, 0, 0.48}, newRandom(1, 0)
	const runs = 2000
	for _, m := range []int64{1, 10, 1e12} {
		var mean, variance [5]float64
		for range runs {
			total := int64(0)
			for i, count := range directSample(p, m, random) {
				excess := float64(count) - float64(m)*p[i]
				total, mean[i], variance[i] = total+count, mean[i]+excess/runs, variance[i]+excess*excess/runs
			}
			require.Equal(t, m, total)
		}
		for i := range p {
			want := float64(m) * p[i] * (1 - p[i])
			assert.InDelta(t, 0, mean[i], 4*math.Sqrt(want/runs))
			assert.InDelta(t, want, variance[i], 4*math.Sqrt((2*want*want+want)/runs))
		}
	}
}

func TestProposition1(t *testing.T) {
	for seed := range seeds(3) {
		k, s := testKernel(seed), testSettings(seed, 2)
		exact := exactOf(t, k, s.Gamma)
		assert.False(t, k.meets(s, k.nystrom(BatchExact(s, exact, k.at), s.Gamma)), "starved")
		s.Budget = int64(s.batchBudget(len(k), exact.EffectiveDimension()))
		dictionary := BatchExact(s, exact, k.at)
		assert.True(t, k.meets(s, k.nystrom(dictionary, s.Gamma)))

		weighted := 0.0 // Σ c_i/(m·p_i)·τ_i = d_eff, whatever was drawn
		for _, c := range dictionary {
			weighted += c.Weight * exact.Score(c.Index)
		}
		assert.InDelta(t, k.smoother(s.Gamma).trace(), weighted, 1e-9)
	}
}
