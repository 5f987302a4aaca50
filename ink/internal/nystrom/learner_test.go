package nystrom

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/state"
)

func TestWithinBudgetItIsExactRegression(t *testing.T) {
	xs, ys := samples(1, 41)
	for kernel := GaussianLinear; kernel <= Linear; kernel++ {
		l := newLearner(Config{Kernel: kernel, Budget: 40, Ridge: 0.3, Bandwidth: 0.8}, Unscaled{})
		for n, x := range xs[:40] {
			l.Learn(x, x, ys[n])
			if n%3 > 0 {
				continue
			}
			value, score := l.Predict(xs[n+1])
			require.InDelta(t, exactRegression(l.config, xs[:n+1], ys[:n+1], xs[n+1]), value, 2e-4, "kernel %d, step %d", kernel, n)
			require.InDelta(t, exactScores(l.config, xs[:n+2])[n+1], score, 2e-4, "kernel %d, step %d", kernel, n)
		}
		l.Refresh()
		dimension := 0.0
		for i, score := range exactScores(l.config, xs[:40]) {
			assert.InDelta(t, score, l.Atom(i).Score, 2e-4, "kernel %d, atom %d", kernel, i)
			dimension += score
		}
		assert.InDelta(t, dimension, l.EffectiveDimension(), 1e-3)
	}
}

func TestDictionaryKeepsToItsBudgetAndStillLearns(t *testing.T) {
	xs, ys := samples(2, 1500)
	for _, c := range []Config{{Budget: 24}, {Budget: 24, Eviction: ByError}, {Budget: 24, Window: 3000}} {
		c.Bandwidth, c.Ridge = 0.7, 0.1
		l := newLearner(c, Unscaled{})
		for i, x := range xs {
			l.Learn(x, x, ys[i])
			require.Equal(t, min(i+1, 24), l.Size())
		}
		assert.Greater(t, l.Atom(23).Sample, int64(100), "later samples must get in")
		assert.Less(t, trueError(l), 0.15, "%+v", c)
		assert.Zero(t, l.Repairs())
	}
}

func TestFactorsStillDescribeTheAtomsAfterManySwaps(t *testing.T) {
	l := trained(Config{Budget: 12, Eviction: ByError, Bandwidth: 0.5, Ridge: 0.01}, 500)
	xs, ys := samples(3, 30) // too few for a refresh, which would recompute the inverse
	for i, x := range xs {
		l.Learn(x, x, ys[i])
	}
	atoms := slices.Collect(slices.Chunk(l.raw, 2))
	for i, row := range inverse(l.config, atoms, Jitter) {
		assert.InEpsilon(t, row[i], l.inverse[i], 1e-5)
		for j := range i {
			product := 0.0
			for k := range j + 1 {
				product += l.basis.At(i, k) * l.basis.At(j, k)
			}
			assert.InDelta(t, kernelValue(l.config, atoms[i], atoms[j]), product, 1e-9)
		}
	}
}

func TestAWindowFollowsAChangeThatAMemoryDoesNot(t *testing.T) {
	xs, ys := samples(4, 1000)
	errorAfterChange := func(window int) float64 {
		l := newLearner(Config{Budget: 64, Bandwidth: 0.7, Ridge: 0.1, Window: window}, Unscaled{})
		for i, x := range xs {
			if i < 600 {
				l.Learn(x, x, 6-ys[i])
			} else {
				l.Learn(x, x, ys[i])
			}
		}
		return trueError(l)
	}
	assert.Less(t, errorAfterChange(1000), errorAfterChange(0)/2)
}

func TestRidgeRisesWhenTheBudgetIsTooSmall(t *testing.T) {
	assert.Greater(t, trained(Config{Budget: 8, Bandwidth: 0.2, Ridge: 0.01}, 500).Ridge(), 1.0)
	assert.Equal(t, 1.0, trained(Config{Budget: 32}, 500).Ridge())
}

type stretched struct{ by float64 }

func (f *stretched) Place(dst, raw []float64) {
	for i, x := range raw {
		dst[i] = f.by * x
	}
}

func TestRescaleWithinBudgetIsAsIfTheScaleHadAlwaysBeenSo(t *testing.T) {
	xs, ys := samples(5, 30)
	frame := &stretched{1}
	l := newLearner(Config{Budget: 30, Bandwidth: 0.3}, frame)
	var placed [][]float64
	for i, x := range xs {
		l.Learn(x, x, ys[i])
		placed = append(placed, []float64{1.5 * x[0], 1.5 * x[1]})
	}
	frame.by = 1.5
	l.Rescale()
	for _, s := range [][]float64{{0, 0}, {1, -2}, placed[7]} {
		value, _ := l.Predict(s)
		assert.InDelta(t, exactRegression(l.config, placed, ys, s), value, 1e-3)
	}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	l := trained(Config{Budget: 20}, 100)
	const h = 1e-5
	s, gradient := []float64{0.3, -0.7}, make([]float64, 2)
	l.Gradient(gradient, s)
	for j := range s {
		s[j] += h
		above, _ := l.Predict(s)
		s[j] -= 2 * h
		below, _ := l.Predict(s)
		s[j] += h
		assert.InDelta(t, (above-below)/(2*h), gradient[j], 1e-5)
	}
}

func TestRepair(t *testing.T) {
	config := Config{Budget: 24, Bandwidth: 0.7, Ridge: 0.1}
	t.Run("keeps the estimate when a factorisation fails", func(t *testing.T) {
		l := trained(config, 500)
		l.ridge = 1e6 // H − γI is then far from definite
		l.frame = &stretched{3}
		l.Rescale()
		l.ridge, l.frame = config.Ridge, Unscaled{}
		require.EqualValues(t, 1, l.Repairs())
		l.repair(l.scratch.fitted[:l.Size()])
		assert.Less(t, trueError(l), 0.25)
	})
	t.Run("learns again after a factor is ruined", func(t *testing.T) {
		l := trained(config, 500)
		l.precision.Update(slices.Repeat([]float64{math.NaN()}, 24))
		value, _ := l.Predict([]float64{0, 0})
		assert.InDelta(t, 3, value, 0.2, "the mean label")
		assert.Zero(t, l.Repairs(), "predicting changes nothing")
		xs, ys := samples(6, 500)
		fresh := newLearner(config, Unscaled{})
		for i, x := range xs {
			l.Learn(x, x, ys[i])
			fresh.Learn(x, x, ys[i])
		}
		assert.EqualValues(t, 1, l.Repairs())
		assert.Less(t, trueError(l), 1.25*trueError(fresh))
	})
}

func TestStateLoadsIntoAnyBudget(t *testing.T) {
	config := Config{Budget: 32, Bandwidth: 0.7, Ridge: 0.1, Eviction: ByError}
	saver := state.Saver(nil)
	saved := trained(config, 500)
	saved.Code(saver)
	saved.CodeShortcuts(saver)
	assert.Len(t, saver.Bytes(), StateBytes(2, 32))
	for _, config.Budget = range []int{24, 32, 48} {
		l, loader := newLearner(config, Unscaled{}), state.Loader(saver.Bytes())
		l.Code(loader)
		l.CodeShortcuts(loader)
		require.NoError(t, loader.Err())
		assert.Equal(t, min(config.Budget, 32), l.Size())
		assert.Less(t, trueError(l), 0.15)
	}
}

func TestTheAtomEvictedByErrorIsTheOneThatTheFitNeedsLeast(t *testing.T) {
	// Dropping atom i moves the function by α²/[K⁻¹]ᵢᵢ, in the kernel's norm.
	notTheSmallest := 0
	for n := 40; n < 140; n += 10 {
		l := trained(Config{Budget: 12, Eviction: ByError, Bandwidth: 0.5, Ridge: 0.01}, n)
		alpha := l.coefficients(nil)
		var losses, sizes []float64
		for i, row := range inverse(l.config, slices.Collect(slices.Chunk(l.raw, 2)), Jitter) {
			losses, sizes = append(losses, alpha[i]*alpha[i]/row[i]), append(sizes, math.Abs(alpha[i]))
		}
		want := slices.Index(losses, slices.Min(losses))
		if assert.Equal(t, want, l.leastNeeded()); sizes[want] > slices.Min(sizes) {
			notTheSmallest++
		}
	}
	assert.Positive(t, notTheSmallest, "or this shows nothing")
}

func TestAnAtomsClaimFadesWithTheWindow(t *testing.T) {
	l := trained(Config{Budget: 40, Window: 20}, 32) // refreshed at every eighth sample
	scores := make([]float64, 32)
	l.precision.RowLeverages(scores, l.basis, l.scratch.work)
	assert.InEpsilon(t, math.Exp(-32.0/20)*scores[0], l.Atom(0).Score, 1e-9)
}

func TestTheRidgeComesDownOnceTheDataFitsTheBudget(t *testing.T) {
	l := trained(Config{Budget: 8, Bandwidth: 0.2, Ridge: 0.01, Window: 100}, 500)
	require.True(t, l.RidgeRaised())
	for range 2000 {
		l.Learn([]float64{0, 0}, []float64{0, 0}, 1)
	}
	assert.Equal(t, 0.01, l.Ridge())
	assert.Zero(t, l.Repairs())
}

func TestASnapshotEstimatesAndRestoresWhatItTook(t *testing.T) {
	l, x := trained(Config{Budget: 16}, 200), []float64{0.3, -1}
	snapshot := NewSnapshot(l.config, Unscaled{}, l.scratch)
	snapshot.Take(l)
	value, score := l.Predict(x)
	l.Reset()
	assert.InDelta(t, value, snapshot.Estimate(x), 1e-9)
	snapshot.Restore(l)
	restoredValue, restoredScore := l.Predict(x)
	assert.InDeltaSlice(t, []float64{value, score}, []float64{restoredValue, restoredScore}, 1e-8)
}

// The reference admits every sample in earnest, and then finds what to evict.
func TestPassingOverAHopelessSampleIsAdmittingAndEvictingIt(t *testing.T) {
	config := Config{Budget: 12, Eviction: ByError, Bandwidth: 0.5, Ridge: 0.01}
	xs, ys := samples(6, 200)
	compared, wrong := 0, 0
	for i, x := range xs {
		probe, quick, earnest := trained(config, 100), trained(config, 100), trained(config, 100)
		probe.leastNeeded()
		quick.leastLoss, earnest.leastLoss = probe.leastLoss, 0
		if p := probe.project(x); !probe.admits(p.score, probe.draw()) || !probe.hopeless(p, ys[i]) {
			continue
		}
		quick.Learn(x, x, ys[i])
		if earnest.Learn(x, x, ys[i]); earnest.Atom(11).Sample == 100 {
			wrong++
			continue
		}
		compared++
		assert.InDeltaSlice(t, earnest.fitted(), quick.fitted(), 1e-9)
	}
	assert.Greater(t, compared, 10)
	assert.Less(t, wrong, compared/5, "a sample that was passed over would have stayed")
}

func TestSkippedSamplesCountTowardsForgetting(t *testing.T) {
	l := trained(Config{Budget: 12, Window: 500}, 100)
	l.Refresh()
	before := l.count
	for range 500 {
		l.Skip()
	}
	l.Refresh()
	assert.InDelta(t, before/math.E, l.count, 1e-9)
}
