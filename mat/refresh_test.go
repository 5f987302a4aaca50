package mat

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestShift(t *testing.T) {
	everyMatrix(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		c, w := factorOf(t, a), dirtyWorkspace(len(a))
		if len(a) > 0 {
			require.ErrorIs(t, c.Shift(-100, w), ErrNotPositiveDefinite)
		}
		require.NoError(t, c.Shift(3, w))
		requireFactor(t, a.affine(1, 3), c)
		require.NoError(t, c.Shift(-2, w))
		requireFactor(t, a.affine(1, 1), c)
	})
}

func TestRelax(t *testing.T) {
	everyMatrix(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		for _, p := range []struct{ keep, add float64 }{{0.99, 0.1}, {1, 0}, {1 - 1e-9, 1e-9}, {0.1, 2}} {
			c, w := factorOf(t, a), dirtyWorkspace(len(a))
			if len(a) > 0 {
				require.ErrorIs(t, c.Relax(math.NaN(), p.add, w), ErrNotPositiveDefinite)
			}
			require.NoError(t, c.Relax(p.keep, p.add, w))
			// (keep·A⁻¹ + add·I)⁻¹, without inverting an ill-conditioned A.
			requireFactor(t, a.mul(a.affine(p.add, p.keep).inverse()), c)
		}
	})
}

func TestRelaxCanForgetEverything(t *testing.T) {
	everySize(t, func(t *testing.T, random *rand.Rand, n int) {
		a := wellConditioned(random, n)
		c := factorOf(t, a)
		require.NoError(t, c.Relax(0, 0.25, dirtyWorkspace(n)))
		requireFactor(t, a.affine(0, 4), c)
	})
}

func TestRebase(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, data matrix) {
		const ridge = 0.5
		n := len(data)
		from, to := factorOf(t, wellConditioned(random, n)), factorOf(t, illConditioned(random, n))
		c, w := factorOf(t, data.affine(1, ridge)), dirtyWorkspace(n)
		if n > 0 {
			require.ErrorIs(t, c.Rebase(from, to, math.NaN(), w), ErrNotPositiveDefinite)
		}
		require.NoError(t, c.Rebase(from, to, ridge, w))
		m := entries(from).lowerInverse().mul(entries(to))
		requireFactor(t, m.t().mul(data).mul(m).affine(1, ridge), c)
	})
}

func TestRowLeveragesAndInverseDiagonal(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		n := len(a)
		c, basis, w := factorOf(t, a), factorOf(t, wellConditioned(random, n)), dirtyWorkspace(n)
		norms := func(rows matrix) (squares []float64) {
			for _, row := range rows {
				squares = append(squares, inner(row, row))
			}
			return squares
		}
		inverse, got := entries(c).lowerInverse().t(), make([]float64, n)
		c.RowLeverages(got, basis, w)
		requireClose(t, norms(entries(basis).mul(inverse)), got, 1e-9)
		c.InverseDiagonal(got, w)
		requireClose(t, norms(inverse), got, 1e-9)
	})
}
