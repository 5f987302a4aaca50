package paper

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type oracleFunc func(dictionary []Column, column []float64) ([]float64, float64, error)

func (f oracleFunc) Scores(dictionary []Column, column []float64) ([]float64, float64, error) {
	return f(dictionary, column)
}

// printedShrink is the loop of Subroutine 2, with a fresh Bernoulli trial each time round.
func printedShrink(b, p, budget float64, random *rand.Rand) float64 {
	for b != 0 && b*p <= 1/budget {
		if random.Float64() < b/(b+1) {
			b++
		} else {
			b = 0
		}
	}
	return b
}

func TestShrinkExpandKeepsExpectations(t *testing.T) {
	const runs, budget = 4000, 8
	// The first column's probability at each step. It tries to rise at the fourth.
	probabilities, weights := []float64{0.2, 0.125, 0.05, 0.9, 0.011}, []float64{1, 2, 3, 3, 12}
	oracle := oracleFunc(func(dictionary []Column, column []float64) ([]float64, float64, error) {
		scores := make([]float64, len(dictionary)+1)
		if len(column) == 1 || len(dictionary) > 0 {
			scores[0] = 10 * probabilities[len(column)-1]
		}
		return scores, 10, nil
	})
	var ours, printed [5]float64 // mean weights
	random := newRandom(1, 0)
	for seed := range uint64(runs) {
		sampler, b := NewInkOracle(testSettings(seed, budget), oracle), 1.0
		for step, p := range probabilities {
			require.NoError(t, sampler.Add(make([]float64, step+1)))
			for _, c := range sampler.Dictionary() {
				require.True(t, c.Index == 0 && c.Weight == weights[step], "step %d: %+v", step, c)
				ours[step] += c.Weight / runs
			}
			b = printedShrink(b, p, budget, random)
			require.True(t, b == 0 || b == weights[step])
			printed[step] += b / runs
		}
	}
	// A weight is b or 0, so a mean of 1 is also a chance of 1/b to be kept.
	for step, b := range weights {
		tolerance := 4*math.Sqrt((b-1)/runs) + 1e-9
		assert.InDelta(t, 1, ours[step], tolerance)
		assert.InDelta(t, 1, printed[step], tolerance)
	}
}

func TestEstimatorsMatchEquations12To14(t *testing.T) {
	k, s := testKernel(5).leading(45), testSettings(5, 250)
	inner, wantDeff := &estimator{settings: s}, 0.0
	lambda := s.alpha() * s.Gamma
	sampler := NewInkOracle(s, oracleFunc(func(dictionary []Column, column []float64) ([]float64, float64, error) {
		scores, deff, err := inner.Scores(dictionary, column)
		require.NoError(t, err)
		n := len(column) - 1
		bordered, first, second := k.leading(n+1), 0.0, 0.0
		if n > 0 {
			approximation := k.leading(n).nystrom(dictionary, s.Gamma)
			for i := range n {
				copy(bordered[i], approximation[i])
			}
			narrow := approximation.resolvent(s.Gamma)
			first, second = approximation.resolvent(lambda).quadratic(column[:n]), narrow.times(narrow).quadratic(column[:n])
		}
		inverse := bordered.resolvent(lambda)
		for i, index := range append(indicesOf(dictionary), n) {
			require.InDelta(t, (k[index][index]-inverse.quadratic(k[index][:n+1]))/lambda, scores[i], 1e-11)
		}
		wantDeff += s.alpha() * (k[n][n] - first - 0.25*0.25*s.Gamma*second) / (k[n][n] + s.Gamma - first)
		require.InDelta(t, wantDeff, deff, 1e-10)
		return scores, deff, nil
	}))
	for i := range k {
		require.NoError(t, sampler.Add(k.column(i)))
	}
	assert.Less(t, len(sampler.Dictionary()), 40, "some columns must be dropped on the way")
}

func indicesOf(dictionary []Column) (indices []int) {
	for _, c := range dictionary {
		indices = append(indices, c.Index)
	}
	return indices
}

func TestBreakdownIsReportedAndFinal(t *testing.T) {
	k, sampler := testKernel(1), NewInkEstimate(testSettings(1, 4))
	step, err := 0, error(nil)
	for ; err == nil && step < len(k)-1; step++ {
		err = sampler.Add(k.column(step))
	}
	var breakdown *Breakdown
	require.ErrorAs(t, err, &breakdown)
	assert.Equal(t, step, breakdown.Step)
	assert.Same(t, breakdown, sampler.Add(k.column(step)))
	_, err = sampler.Approximation()
	assert.Same(t, breakdown, err)
	assert.Empty(t, sampler.Dictionary())
}

func TestEstimateHoldsNoSquareMatrix(t *testing.T) {
	const n = 600
	points, sampler := place(normalPoints(1, n, 1), 8), NewInkEstimate(testSettings(1, 600))
	for i := range points {
		require.NoError(t, sampler.Add(gaussianColumn(points[:i+1])))
	}
	held := 0
	for _, c := range sampler.Dictionary() {
		held += cap(c.Values)
	}
	for _, row := range sampler.oracle.(*estimator).gram {
		held += cap(row)
	}
	assert.Less(t, held, 2*n*len(sampler.Dictionary()))
	assert.Less(t, held, n*n/4)
}

// With the learner's own scores and draws, Shrink-Expand keeps a column only if
// τ/u > d_eff/q̄, before b is rounded up. As long as the columns that pass this
// test have fitted in the learner's budget, they are all among its atoms.
func TestShrinkExpandLiesWithinTheBoundedLearner(t *testing.T) {
	const n, budget = 200, 24
	for seed := range seeds(5) {
		steps, strays := followBoundedLearner(t, seed, n, budget, budget/2)
		assert.Equal(t, n, steps, "half the budget should fit throughout")
		assert.Zero(t, strays)

		steps, strays = followBoundedLearner(t, seed, n, budget, 3*budget)
		assert.Less(t, steps, n)
		assert.Positive(t, strays, "a dictionary that does not fit cannot be contained")
	}
}

// followBoundedLearner returns for how many steps Shrink-Expand fitted, and how
// many of its columns the learner lacked at the end. While it fits, none may be lacking.
func followBoundedLearner(t *testing.T, seed uint64, n, budget int, paperBudget int64) (fitted, strays int) {
	points := normalPoints(seed, n, 2)
	newLearner := func(budget int) *nystrom.Learner {
		config := nystrom.Config{Inputs: 2, Budget: budget, Kernel: nystrom.Gaussian, Bandwidth: 1, Ridge: 2, Seed: seed}
		return nystrom.New(config, nystrom.Unscaled{}, nystrom.NewScratch(2, budget))
	}
	// A twin with room for every sample shows the draws of those that the learner turns away.
	learner, twin := newLearner(budget), newLearner(n)
	scores, draws, deff := make([]float64, n), make([]float64, n), 0.0
	sampler := NewInkOracle(testSettings(seed, paperBudget), oracleFunc(func(dictionary []Column, column []float64) (s []float64, _ float64, _ error) {
		for _, index := range append(indicesOf(dictionary), len(column)-1) {
			s = append(s, scores[index])
		}
		return s, deff, nil
	}))
	for step, x := range points {
		deff = max(deff, learner.EffectiveDimension(), 1)
		_, scores[step] = learner.Predict(x)
		twin.Learn(x, x, 0)
		draws[step] = twin.Atom(step).Draw
		require.NoError(t, sampler.add(make([]float64, step+1), draws[step]))
		passing := 0
		for i := range step + 1 {
			if scores[i]/draws[i] > deff/float64(paperBudget) {
				passing++
			}
		}
		learner.Learn(x, x, 0)
		atoms := map[int]bool{}
		for i := range learner.Size() {
			atom := learner.Atom(i)
			require.Equal(t, draws[atom.Sample], atom.Draw)
			atoms[int(atom.Sample)], scores[atom.Sample] = true, atom.Score
		}
		strays = 0
		for _, c := range sampler.Dictionary() {
			if !atoms[c.Index] {
				strays++
			}
		}
		if fitted == step && passing <= budget {
			fitted++
			require.Zero(t, strays, "step %d", step)
		}
	}
	require.NotEmpty(t, sampler.Dictionary())
	return fitted, strays
}
