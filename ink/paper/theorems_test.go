package paper

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each claim is tested where it should hold, and where it should not, to show that the test can fail.

// A record is an oracle's answers at one step.
type record struct {
	scores map[int]float64
	deff   float64
}

// answers runs INK-Oracle until it ends or breaks down, and records what the oracle said.
func answers(k dense, s Settings, oracle Oracle) (records []record) {
	sampler := NewInkOracle(s, oracleFunc(func(dictionary []Column, column []float64) ([]float64, float64, error) {
		scores, deff, err := oracle.Scores(dictionary, column)
		if err == nil {
			r := record{map[int]float64{}, deff}
			for i, index := range append(indicesOf(dictionary), len(column)-1) {
				r.scores[index] = scores[i]
			}
			records = append(records, r)
		}
		return scores, deff, err
	}))
	for i := 0; i < len(k) && sampler.Add(k.column(i)) == nil; i++ {
	}
	return records
}

func denseAnswers(k dense, gamma float64) (records []record) {
	for n := 1; n <= len(k); n++ {
		smoother := k.leading(n).smoother(gamma)
		r := record{map[int]float64{}, smoother.trace()}
		for i := range n {
			r.scores[i] = smoother[i][i]
		}
		records = append(records, r)
	}
	return records
}

func monotone(records []record) bool {
	const rounding = 1e-12
	for step := 1; step < len(records); step++ {
		before, now := records[step-1], records[step]
		for i, score := range now.scores {
			if old, ok := before.scores[i]; ok && (score > old+rounding || score/now.deff > old/before.deff+rounding) {
				return false
			}
		}
		if now.deff < before.deff-rounding {
			return false
		}
	}
	return true
}

func TestLemma1(t *testing.T) {
	for seed := range seeds(4) {
		k, s := testKernel(seed), testSettings(seed, 1e9)
		assert.True(t, monotone(denseAnswers(k, s.Gamma)))
		assert.True(t, monotone(answers(k, s, NewExact(s.Gamma, len(k)))))
		s.Budget = 60
		assert.False(t, monotone(answers(k, s, &estimator{settings: s})), "estimates from few columns do rise")
	}
}

func TestLemmas2And3(t *testing.T) {
	for seed := range seeds(4) {
		k := testKernel(seed)
		truth := denseAnswers(k, 2)
		_, largest := k.spectrum()
		sandwiched := func(budget int64) (scores, deff bool) {
			s := testSettings(seed, budget)
			records := answers(k, s, &estimator{settings: s})
			scores, deff = true, len(records) == len(k)
			for step, r := range records {
				exact := truth[step]
				for i, score := range r.scores {
					scores = scores && exact.scores[i]/s.alpha() <= score && score <= exact.scores[i]
				}
				deff = deff && exact.deff <= r.deff && r.deff <= s.beta(largest)*exact.deff
			}
			return scores, deff
		}
		for _, budget := range []int64{300, 1e9} {
			scores, deff := sandwiched(budget)
			assert.True(t, scores && deff, "seed %d, budget %d: %v, %v", seed, budget, scores, deff)
		}
		scores, deff := sandwiched(4)
		assert.False(t, scores || deff, "seed %d, starved: %v, %v", seed, scores, deff)
	}
}

// guarantees reports whether each half of Theorems 1 and 2 held all along: Q_t ≤ 8q̄ at every step, and Eq. 11 at every twelfth.
func guarantees(t *testing.T, k dense, sampler *Sampler) (accurate, small bool) {
	s := sampler.settings
	accurate, small = true, true
	for n := 1; n <= len(k); n++ {
		if sampler.Add(k.column(n-1)) != nil {
			return false, small
		}
		small = small && int64(len(sampler.Dictionary())) <= 8*s.Budget
		if n%12 == 0 {
			approximation, err := sampler.Approximation()
			require.NoError(t, err)
			accurate = accurate && k.leading(n).meets(s, build(n, n, approximation.At))
		}
	}
	return accurate, small
}

// skewed is an (α, β)-oracle that is as wrong as it may be.
func skewed(exact *Exact, alpha, beta float64) Oracle {
	return oracleFunc(func(dictionary []Column, column []float64) ([]float64, float64, error) {
		scores, deff, err := exact.Scores(dictionary, column)
		for i := range scores {
			scores[i] /= alpha
		}
		return scores, beta * deff, err
	})
}

func TestTheorem1(t *testing.T) {
	for seed := range seeds(3) {
		k := testKernel(seed)
		run := func(budget int64, alpha, beta float64) (accurate, small bool, columns int) {
			sampler := NewInkOracle(testSettings(seed, budget), skewed(NewExact(2, len(k)), alpha, beta))
			accurate, small = guarantees(t, k, sampler)
			return accurate, small, len(sampler.Dictionary())
		}
		required := testSettings(0, 0).sequentialBudget(len(k), k.smoother(2).trace(), 2*3)
		accurate, small, _ := run(int64(required), 2, 3)
		assert.True(t, accurate && small, "at the theorem's budget")

		accurate, small, columns := run(60, 1, 1)
		assert.True(t, accurate && small, "far below it")
		assert.Less(t, columns, 50, "the theorem's budget drops nothing here, but this one must")

		accurate, small, _ = run(2, 1, 1)
		assert.False(t, accurate, "starved")
		assert.True(t, small, "starved")

		_, small, _ = run(2, 1, 0.01)
		assert.False(t, small, "with an oracle that underestimates d_eff")
	}
}

func TestTheorem2AndCorollary1(t *testing.T) {
	const mu, noise = 2, 0.1
	for seed := range seeds(3) {
		k, s := testKernel(seed), testSettings(seed, 0)
		_, largest := k.spectrum()
		required := s.sequentialBudget(len(k), k.smoother(s.Gamma).trace(), s.alpha()*s.beta(largest))
		truth := k.times(build(len(k), 1, func(int, int) float64 { return 1 }))
		// Eq. 4 in closed form, squared bias plus variance, for the fit H·y.
		risk := func(h dense) float64 {
			bias := truth.plus(-1, h.times(truth))
			return bias.transposed().times(bias)[0][0] + noise*noise*h.times(h).trace()
		}
		limit := (1 + s.Bound()/mu) * (1 + s.Bound()/mu) * risk(k.smoother(mu))
		for _, budget := range []int64{int64(required), 400} {
			sampler := NewInkEstimate(testSettings(seed, budget))
			accurate, small := guarantees(t, k, sampler)
			require.True(t, accurate && small, "seed %d, budget %d", seed, budget)
			assert.Equal(t, budget > 400, len(sampler.Dictionary()) == len(k), "only the smaller budget drops columns")
			assert.LessOrEqual(t, risk(fitMatrix(t, sampler, mu)), limit)
		}
		accurate, _ := guarantees(t, k, NewInkEstimate(testSettings(seed, 4)))
		assert.False(t, accurate, "starved")

		// Starved, INK-Estimate gives no solution at all, so exact scores stand in.
		starved := NewInkOracle(testSettings(seed, 1), NewExact(s.Gamma, len(k)))
		guarantees(t, k, starved)
		assert.Greater(t, risk(fitMatrix(t, starved, mu)), limit)
	}
}

// fitMatrix returns the H for which the sampler's regression fits H·y.
func fitMatrix(t *testing.T, sampler *Sampler, mu float64) (h dense) {
	approximation, err := sampler.Approximation()
	require.NoError(t, err)
	for _, y := range identity(sampler.samples) {
		w, err := approximation.Solve(y, mu)
		require.NoError(t, err)
		h = append(h, approximation.MulVec(w))
	}
	return h
}
