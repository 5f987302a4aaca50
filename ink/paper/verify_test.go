package paper

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var allAlgorithms = []Algorithm{AlgorithmBatchExact, AlgorithmOracle, AlgorithmEstimate, AlgorithmBounded}

func referenceOf(t *testing.T, k dense, s Settings) *reference {
	r := newReference(s, len(k))
	for i := range k {
		require.NoError(t, r.add(k.column(i)))
	}
	return r
}

func TestReferenceAgreesWithEigenvalues(t *testing.T) {
	k := testKernel(7).leading(36)
	r := referenceOf(t, k, testSettings(0, 1))
	var held, failedWithinNorm int
	for budget := int64(2); budget < 30; budget += 3 {
		s := testSettings(uint64(budget), budget)
		dictionary := BatchExact(s, r.exact, r.at)
		approximation, err := NewNystrom(len(k), dictionary, s.Gamma)
		require.NoError(t, err)
		want := k.nystrom(dictionary, s.Gamma)
		_, norm := k.plus(-1, want).spectrum()
		require.InEpsilon(t, norm, r.distance(approximation), 1e-8)
		require.Equal(t, k.meets(s, want), r.holds(approximation), "budget %d", budget)
		if r.holds(approximation) {
			held++
		} else if norm < s.Bound() {
			failedWithinNorm++
		}
	}
	assert.Positive(t, held)
	assert.Positive(t, failedWithinNorm, "the matrix inequality asks more than the norm does")
}

func TestReferenceRefusesAnApproximationAboveK(t *testing.T) {
	r := referenceOf(t, identity(2), testSettings(0, 1))
	assert.True(t, r.holds(&Nystrom{dense{{1}, {0}}, 1}))
	assert.False(t, r.holds(&Nystrom{dense{{1.001}, {0}}, 1}))
}

func TestVerifyMatchesDense(t *testing.T) {
	const n = 48
	points, y := normalPoints(1, n, 2), normalPoints(2, 1, n)[0]
	var progress []float64
	checks, err := Verify(t.Context(), Experiment{
		Settings: testSettings(1, 1e12), Algorithms: allAlgorithms, Samples: points, Labels: y, Bandwidth: 1.5,
		Progress: func(done float64) { progress = append(progress, done) },
	})
	require.NoError(t, err)
	require.Len(t, checks, 16)
	assert.True(t, slices.IsSorted(progress) && progress[len(progress)-1] == 1)

	k := points.gaussian(1.5)
	smoother := k.smoother(2)
	_, largest := k.spectrum()
	centred := vector(y).plus(-1, build(n, n, func(int, int) float64 { return 1.0 / n }).times(vector(y)))
	exactRMSE := rms(centred.plus(-1, smoother.times(centred)).transposed()[0])
	theorem1 := 28 * smoother.trace() / 0.25 * math.Log(4*n/0.1)
	required := []float64{2 * smoother.trace() / 0.25 * math.Log(n/0.1), theorem1, 27 * (1 + largest/2) * theorem1, theorem1}
	for i, c := range checks[12:] {
		assert.Equal(t, []any{allAlgorithms[i], n, n, true}, []any{c.Algorithm, c.Step, c.Columns, c.Holds})
		assert.InDelta(t, smoother.trace(), c.Deff, 1e-9)
		assert.InDelta(t, required[i], c.BudgetRequired, 1)
		assert.InDelta(t, exactRMSE, c.ExactRMSE, 1e-9)
		if c.Algorithm == AlgorithmBounded { // with room for every sample, it is exact
			assert.Less(t, c.Error, 2e-6)
			assert.InDelta(t, exactRMSE, c.RMSE, 1e-5)
			assert.InDelta(t, c.Deff, c.DeffEstimate, 1e-3)
		} else { // S = I, so K − K̃ = γK(K + γI)⁻¹
			assert.InDelta(t, 2*largest/(largest+2), c.Error, 1e-3)
			assert.InDelta(t, rms(centred.plus(-1, k.plus(-2, smoother).smoother(2).times(centred)).transposed()[0]), c.RMSE, 1e-4)
		}
		assert.InDelta(t, c.Error, c.UniformError, 1e-3)
	}
}

func TestVerifyStarved(t *testing.T) {
	checks, err := Verify(t.Context(), Experiment{Settings: testSettings(1, 2), Algorithms: allAlgorithms, Samples: normalPoints(1, 100, 3)})
	require.NoError(t, err)
	for _, c := range checks[12:] {
		assert.False(t, c.Holds, c.Algorithm)
		assert.Greater(t, c.Error, 4.0, c.Algorithm)
		assert.Equal(t, c.Algorithm == AlgorithmEstimate, c.Breakdown != nil, c.Algorithm)
	}
}

func TestVerifyStandardises(t *testing.T) {
	points := normalPoints(1, 40, 3)
	run := func(scale, shift float64) Check {
		samples := build(40, 3, func(i, j int) float64 { return []float64{points[i][0], scale*points[i][1] + shift, shift}[j] })
		checks, err := Verify(t.Context(), Experiment{Settings: testSettings(1, 8), Algorithms: allAlgorithms[3:], Samples: samples})
		require.NoError(t, err)
		return checks[3]
	}
	want := run(1, 0)
	for _, got := range []Check{run(1e-9, 0), run(1e200, 1e201), run(3, 1e6+0.1)} {
		assert.InEpsilon(t, want.Deff, got.Deff, 1e-8)
		assert.InEpsilon(t, want.Error, got.Error, 1e-6)
	}
}

func TestVerifyDegenerateData(t *testing.T) {
	for name, c := range map[string]struct {
		samples dense
		deff    float64
	}{
		"one sample": {dense{{3}}, 1.0 / 3},
		"all equal":  {build(30, 2, func(int, int) float64 { return 7 }), 30.0 / 32},
		"far apart":  {build(30, 1, func(i, _ int) float64 { return 1e4 * float64(i) }), 10},
	} {
		checks, err := Verify(t.Context(), Experiment{Settings: testSettings(1, 1e6), Algorithms: allAlgorithms, Samples: c.samples, Bandwidth: 1})
		require.NoError(t, err, name)
		for _, check := range checks[len(checks)-4:] {
			assert.InDelta(t, c.deff, check.Deff, 1e-9, name)
			assert.True(t, check.Holds, "%s: %+v", name, check)
		}
	}
}

func TestVerifyRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*Experiment){
		"epsilon":      func(e *Experiment) { e.Epsilon = 1 },
		"gamma":        func(e *Experiment) { e.Gamma = math.NaN() },
		"bandwidth":    func(e *Experiment) { e.Bandwidth = -1 },
		"samples":      func(e *Experiment) { e.Samples = nil },
		"same number":  func(e *Experiment) { e.Samples[1] = nil },
		"not finite":   func(e *Experiment) { e.Samples[1][0] = math.NaN() },
		"labels":       func(e *Experiment) { e.Labels = []float64{1} },
		"no algorithm": func(e *Experiment) { e.Algorithms = []Algorithm{"x"} },
	} {
		e := Experiment{Settings: testSettings(1, 8), Algorithms: allAlgorithms, Samples: normalPoints(1, 4, 2)}
		spoil(&e)
		_, err := Verify(t.Context(), e)
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Verify(ctx, Experiment{Settings: testSettings(1, 8), Algorithms: allAlgorithms, Samples: dense{{1}}})
	assert.ErrorIs(t, err, context.Canceled)
}

func BenchmarkVerify2000(b *testing.B) {
	e := Experiment{Settings: testSettings(1, 128), Algorithms: allAlgorithms, Samples: normalPoints(1, 2000, 2), Labels: normalPoints(2, 1, 2000)[0]}
	for b.Loop() {
		_, err := Verify(b.Context(), e)
		require.NoError(b, err)
	}
}
