package mat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// everyMatrix runs a test on a well- and an ill-conditioned matrix of every size.
func everyMatrix(t *testing.T, test func(t *testing.T, random *rand.Rand, a matrix)) {
	everySize(t, func(t *testing.T, random *rand.Rand, n int) {
		test(t, random, wellConditioned(random, n))
		test(t, random, illConditioned(random, n))
	})
}

func TestFactorizeMatchesTheTextbook(t *testing.T) {
	everySize(t, func(t *testing.T, random *rand.Rand, n int) {
		a := wellConditioned(random, n)
		requireClose(t, a.cholesky().flat(), entries(factorOf(t, a)).flat(), 1e-14)
	})
}

func TestFactorizeReadsOnlyTheLowerTriangle(t *testing.T) {
	everyMatrix(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		d, c := dirtyWorkspace(len(a)).Matrix(len(a)), dirtyCholesky(len(a))
		for j := range a {
			copy(d.Col(j)[j:], a[j][j:])
		}
		require.NoError(t, c.Factorize(d))
		requireFactor(t, a, c)
	})
}

func TestFactorizeRefusesWhatHasNoFactor(t *testing.T) {
	everySize(t, func(t *testing.T, random *rand.Rand, n int) {
		if n == 0 {
			return
		}
		a := wellConditioned(random, n)
		for _, bad := range []float64{-100, math.NaN(), math.Inf(1), math.Inf(-1)} {
			c, d, i := factorOf(t, a), a.dense(), random.IntN(n)
			d.Set(i, random.IntN(i+1), bad)
			require.ErrorIs(t, c.Factorize(d), ErrNotPositiveDefinite)
			require.Zero(t, c.Size())
		}
	})
}

func TestProductsAndSolves(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		c := factorOf(t, a)
		for _, side := range []struct {
			l          matrix
			mul, solve func([]float64)
		}{{entries(c), c.Mul, c.Solve}, {entries(c).t(), c.MulTransposed, c.SolveTransposed}} {
			x := normals(random, len(a))
			product := side.l.apply(x)
			side.mul(x)
			requireClose(t, product, x, 1e-14)
			side.solve(x)
			requireClose(t, product, side.l.apply(x), 1e-13)
		}
	})
}

func TestAppend(t *testing.T) {
	everyMatrix(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		c := dirtyCholesky(len(a))
		for i, row := range a {
			for _, bad := range []float64{0, math.NaN(), math.Inf(1)} {
				require.ErrorIs(t, c.Append(append(slices.Clone(row[:i]), bad)), ErrNotPositiveDefinite)
			}
			require.NoError(t, c.Append(row[:i+1]))
		}
		requireFactor(t, a, c)
	})
}

func TestUpdate(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		for _, size := range []float64{0, 1e-9, 1, 1e9} {
			c, x := factorOf(t, a), normals(random, len(a))
			for i := range x {
				x[i] *= size
			}
			c.Update(x)
			requireFactor(t, a.plusOuter(x), c)
		}
	})
}

func TestUpdateSolvedCarriesRightHandSides(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		n, c := len(a), factorOf(t, a)
		x, c0, c1 := normals(random, n), normals(random, n), normals(random, n)
		b0, b1 := entries(c).apply(c0), entries(c).apply(c1)
		for i := range x {
			b0[i] += 3 * x[i]
			b1[i] -= x[i]
		}
		v := slices.Clone(x)
		c.Solve(v)
		c.UpdateSolved(x, v, c0, c1, 3, -1)
		requireFactor(t, a.plusOuter(x), c)
		requireClose(t, b0, entries(c).apply(c0), 1e-13)
		requireClose(t, b1, entries(c).apply(c1), 1e-13)
	})
}

func TestDowndate(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		x := normals(random, len(a))
		c := factorOf(t, a.plusOuter(x))
		if len(a) > 0 {
			for _, bad := range []float64{100, math.NaN()} {
				require.ErrorIs(t, c.Downdate(slices.Repeat([]float64{bad}, len(a))), ErrNotPositiveDefinite)
			}
		}
		require.NoError(t, c.Downdate(x))
		requireFactor(t, a, c)
	})
}

func TestDelete(t *testing.T) {
	everyMatrix(t, func(t *testing.T, _ *rand.Rand, a matrix) {
		whole := factorOf(t, a)
		for i := range a {
			c := rebuilt(whole)
			c.Delete(i)
			requireFactor(t, a.without(i), c)
		}
	})
}

// The function values at the remaining points, f = L·weights, must keep their
// mean and covariance.
func TestDeleteCoupledKeepsTheMarginal(t *testing.T) {
	everyMatrix(t, func(t *testing.T, random *rand.Rand, a matrix) {
		n := len(a)
		wholeBasis, wholePrecision := factorOf(t, a), factorOf(t, wellConditioned(random, n))
		whole0, whole1 := normals(random, n), normals(random, n)
		spread := func(basis, precision *Cholesky) matrix {
			return entries(basis).mul(entries(precision).lowerInverse().t())
		}
		before := spread(wholeBasis, wholePrecision)
		covariance := before.mul(before.t())
		for i := range a {
			basis, precision := rebuilt(wholeBasis), rebuilt(wholePrecision)
			c0, c1 := slices.Clone(whole0), slices.Clone(whole1)
			basis.DeleteCoupled(i, precision, c0, c1)
			after := spread(basis, precision)
			requireClose(t, covariance.without(i).flat(), after.mul(after.t()).flat(), 1e-13)
			requireClose(t, before.withoutRow(i).apply(whole0), after.apply(c0), 1e-12)
			requireClose(t, before.withoutRow(i).apply(whole1), after.apply(c1), 1e-12)
			require.Zero(t, c0[n-1])
			requireTidy(t, precision)
		}
	})
}
