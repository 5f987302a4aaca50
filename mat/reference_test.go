package mat

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// matrix is the tests' reference: rows of numbers and textbook loops, sharing
// nothing with the package.
type matrix [][]float64

func build(rows, cols int, entry func(i, j int) float64) matrix {
	m := make(matrix, rows)
	for i := range m {
		m[i] = make([]float64, cols)
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}

func inner(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func (a matrix) t() matrix {
	if len(a) == 0 {
		return nil
	}
	return build(len(a[0]), len(a), func(i, j int) float64 { return a[j][i] })
}

func (a matrix) mul(b matrix) matrix {
	bt := b.t()
	return build(len(a), len(bt), func(i, j int) float64 { return inner(a[i], bt[j]) })
}

func (a matrix) apply(x []float64) []float64 {
	y := make([]float64, len(a))
	for i := range a {
		y[i] = inner(a[i], x)
	}
	return y
}

// affine returns scale·a + shift·I.
func (a matrix) affine(scale, shift float64) matrix {
	b := build(len(a), len(a), func(i, j int) float64 { return scale * a[i][j] })
	for i := range b {
		b[i][i] += shift
	}
	return b
}

func (a matrix) plusOuter(x []float64) matrix {
	return build(len(a), len(a), func(i, j int) float64 { return a[i][j] + x[i]*x[j] })
}

func (a matrix) withoutRow(i int) matrix { return slices.Delete(slices.Clone(a), i, i+1) }

// without drops row and column i.
func (a matrix) without(i int) matrix {
	b := a.withoutRow(i)
	for k := range b {
		b[k] = slices.Delete(slices.Clone(b[k]), i, i+1)
	}
	return b
}

func (a matrix) cholesky() matrix {
	l := a.affine(0, 0)
	for i := range l {
		for j := range i {
			l[i][j] = (a[i][j] - inner(l[i][:j], l[j])) / l[j][j]
		}
		l[i][i] = math.Sqrt(a[i][i] - inner(l[i][:i], l[i]))
	}
	return l
}

func (a matrix) lowerInverse() matrix {
	columns := a.affine(0, 1)
	for _, x := range columns {
		for i := range x {
			x[i] = (x[i] - inner(a[i][:i], x)) / a[i][i]
		}
	}
	return columns.t()
}

func (a matrix) inverse() matrix {
	l := a.cholesky().lowerInverse()
	return l.t().mul(l)
}

func (a matrix) dense() *Dense {
	d := NewDense(len(a), len(a))
	for i := range a {
		for j := range a {
			d.Set(i, j, a[i][j])
		}
	}
	return d
}

func (a matrix) flat() []float64 { return slices.Concat(a...) }

func normals(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// wellConditioned returns a matrix with eigenvalues between about 1 and 5.
func wellConditioned(random *rand.Rand, n int) matrix {
	g := build(n, n, func(int, int) float64 { return random.NormFloat64() })
	return g.mul(g.t()).affine(1/float64(n), 1)
}

// illConditioned returns the Gaussian kernel matrix of points on a line, every
// fifth of them a duplicate, with eigenvalues from about n down to 10⁻¹¹.
func illConditioned(random *rand.Rand, n int) matrix {
	x := normals(random, n)
	for i := 4; i < n; i += 5 {
		x[i] = x[i-3]
	}
	k := build(n, n, func(i, j int) float64 { return math.Exp(-(x[i] - x[j]) * (x[i] - x[j]) / 2) })
	return k.affine(1, 1e-11)
}

// everySize runs a test from no rows to past three panels, and at one size with
// long panels.
func everySize(t *testing.T, test func(t *testing.T, random *rand.Rand, n int)) {
	sizes := []int{43}
	for n := range 3*lanes + 3 {
		sizes = append(sizes, n)
	}
	for _, n := range sizes {
		t.Run(fmt.Sprint("n=", n), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, uint64(n))), n) })
	}
}

// dirtyCholesky returns an empty factor whose memory is full of NaN, so that
// any use of stale entries shows.
func dirtyCholesky(capacity int) *Cholesky {
	c := NewCholesky(capacity)
	poison(floats(c.l), c.x, c.v)
	for i := range c.rotations {
		c.rotations[i] = rotation{math.NaN(), math.NaN(), math.NaN()}
	}
	return c
}

func dirtyWorkspace(capacity int) *Workspace {
	w := NewWorkspace(capacity)
	poison(floats(w.full), floats(w.half), floats(w.rows))
	return w
}

func poison(buffers ...[]float64) {
	for _, buffer := range buffers {
		for i := range buffer {
			buffer[i] = math.NaN()
		}
	}
}

func factorOf(t testing.TB, a matrix) *Cholesky {
	c := dirtyCholesky(len(a))
	require.NoError(t, c.Factorize(a.dense()))
	return c
}

func entries(c *Cholesky) matrix { return build(c.Size(), c.Size(), c.At) }

// requireClose compares vectors relative to the largest entry wanted.
func requireClose(t testing.TB, want, got []float64, tolerance float64) {
	t.Helper()
	require.Len(t, got, len(want))
	largest := 0.0
	for _, value := range want {
		largest = max(largest, math.Abs(value))
	}
	for i := range want {
		if !(math.Abs(want[i]-got[i]) <= tolerance*largest) {
			t.Fatalf("entry %d of %d is %g, want %g", i, len(want), got[i], want[i])
		}
	}
}

// requireFactor checks that c is the factor of a: by its product, which must be
// right however ill-conditioned a is.
func requireFactor(t testing.TB, a matrix, c *Cholesky) {
	t.Helper()
	l := entries(c)
	requireClose(t, a.flat(), l.mul(l.t()).flat(), 1e-13)
	requireTidy(t, c)
}

// requireTidy checks that the diagonal is positive, and that the hidden entries
// are those of a factor rebuilt from c's rows.
func requireTidy(t testing.TB, c *Cholesky) {
	t.Helper()
	for i := range c.Size() {
		require.True(t, c.At(i, i) > 0, "the diagonal is not positive")
	}
	used := triangleColumns(c.size)
	require.True(t, slices.Equal(rebuilt(c).l[:used], c.l[:used]), "hidden entries differ")
}

func rebuilt(c *Cholesky) *Cholesky {
	twin, row := dirtyCholesky(c.capacity), make([]float64, c.Size())
	for i := range row {
		c.Row(row, i)
		twin.AppendRow(row[:i], row[i])
	}
	return twin
}
