package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// dense is textbook matrix arithmetic that shares nothing with the code under test.
type dense [][]float64

func build(rows, cols int, entry func(i, j int) float64) dense {
	a := make(dense, rows)
	for i := range a {
		a[i] = make([]float64, cols)
		for j := range a[i] {
			a[i][j] = entry(i, j)
		}
	}
	return a
}

func identity(n int) dense {
	return build(n, n, func(i, j int) float64 { return onDiagonal(i, j, 1) })
}

func vector(x []float64) dense { return dense{x}.transposed() }

func (a dense) at(i, j int) float64 { return a[i][j] }

func (a dense) leading(n int) dense { return build(n, n, a.at) }

// column returns sample i's column as it arrives.
func (a dense) column(i int) []float64 { return slices.Clone(a[i][:i+1]) }

func (a dense) transposed() dense {
	return build(len(a[0]), len(a), func(i, j int) float64 { return a[j][i] })
}

func (a dense) plus(scale float64, b dense) dense {
	return build(len(a), len(a[0]), func(i, j int) float64 { return a[i][j] + scale*b[i][j] })
}

func (a dense) times(b dense) dense {
	return build(len(a), len(b[0]), func(i, j int) (sum float64) {
		for k, x := range a[i] {
			sum += x * b[k][j]
		}
		return sum
	})
}

func (a dense) quadratic(x []float64) float64 { return dense{x}.times(a).times(vector(x))[0][0] }

func (a dense) trace() (sum float64) {
	for i := range a {
		sum += a[i][i]
	}
	return sum
}

// resolvent returns (a + λI)⁻¹, by Gauss-Jordan elimination.
func (a dense) resolvent(lambda float64) dense {
	inverse := identity(len(a))
	a = a.plus(lambda, inverse)
	for p := range a {
		for i := range a {
			if factor := a[i][p] / a[p][p]; i != p {
				for j := range a {
					a[i][j] -= factor * a[p][j]
					inverse[i][j] -= factor * inverse[p][j]
				}
			}
		}
	}
	return build(len(a), len(a), func(i, j int) float64 { return inverse[i][j] / a[i][i] })
}

// smoother returns a(a + λI)⁻¹, whose diagonal holds the scores.
func (a dense) smoother(lambda float64) dense {
	return identity(len(a)).plus(-lambda, a.resolvent(lambda))
}

// spectrum returns the least and largest eigenvalues, by Jacobi rotations.
func (a dense) spectrum() (least, largest float64) {
	a = a.leading(len(a))
	for rotated := true; rotated; {
		rotated = false
		for p := range a {
			for q := range p {
				if math.Abs(a[p][q]) < 1e-11 {
					continue
				}
				rotated = true
				s, c := math.Sincos(math.Atan(2*a[p][q]/(a[q][q]-a[p][p])) / 2)
				for k := range a {
					a[p][k], a[q][k] = c*a[p][k]-s*a[q][k], s*a[p][k]+c*a[q][k]
				}
				for _, row := range a {
					row[p], row[q] = c*row[p]-s*row[q], s*row[p]+c*row[q]
				}
				a[p][q], a[q][p] = 0, 0
			}
		}
	}
	least, largest = a[0][0], a[0][0]
	for i := range a {
		least, largest = min(least, a[i][i]), max(largest, a[i][i])
	}
	return least, largest
}

// nystrom is Eq. 5, letter for letter.
func (a dense) nystrom(dictionary []Column, gamma float64) dense {
	if len(dictionary) == 0 {
		return a.plus(-1, a)
	}
	s := build(len(a), len(dictionary), func(i, j int) float64 {
		return onDiagonal(i, dictionary[j].Index, math.Sqrt(dictionary[j].Weight))
	})
	ks := a.times(s)
	return ks.times(s.transposed().times(ks).resolvent(gamma)).times(ks.transposed())
}

// meets is Eq. 11, by eigenvalues.
func (a dense) meets(s Settings, approximation dense) bool {
	lower, _ := a.plus(-1, approximation).spectrum()
	upper, _ := approximation.plus(-1, a).plus(s.Bound(), a.smoother(s.Gamma)).spectrum()
	return lower > -1e-8 && upper > -1e-8
}

func normalPoints(seed uint64, n, d int) dense {
	random := rand.New(rand.NewPCG(seed, 0))
	return build(n, d, func(int, int) float64 { return random.NormFloat64() })
}

func (a dense) gaussian(bandwidth float64) dense {
	return build(len(a), len(a), func(i, j int) float64 {
		distance := 0.0
		for k := range a[i] {
			distance = math.Hypot(distance, a[i][k]-a[j][k])
		}
		return math.Exp(-distance * distance / (2 * bandwidth * bandwidth))
	})
}

// testKernel is a matrix of low effective dimension, so that columns can be dropped safely.
func testKernel(seed uint64) dense { return normalPoints(seed, 60, 2).gaussian(2) }

func testSettings(seed uint64, budget int64) Settings {
	return Settings{Gamma: 2, Epsilon: 0.5, Delta: 0.1, Budget: budget, Seed: seed}
}

// seeds gives fewer repetitions where tests are slow.
func seeds(n uint64) uint64 {
	if testing.Short() {
		return 1
	}
	return n
}

func exactOf(t *testing.T, k dense, gamma float64) *Exact {
	t.Helper()
	exact := NewExact(gamma, len(k))
	for i := range k {
		require.NoError(t, exact.Add(k.column(i)))
	}
	return exact
}

func requireClose(t *testing.T, want, got dense, tolerance float64) {
	t.Helper()
	worst := 0.0
	for _, row := range want.plus(-1, got) {
		worst = max(worst, slices.Max(row), -slices.Min(row))
	}
	require.InDelta(t, 0, worst, tolerance)
}
