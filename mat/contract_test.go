package mat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

// A long random life, in which a twin is rebuilt from the rows before every
// operation, as a checkpoint does. Both must agree to the bit, and with the
// matrix that the operations describe.
func TestARebuiltFactorGoesOnBitForBit(t *testing.T) {
	const capacity = 2*lanes + 3
	random := rand.New(rand.NewPCG(7, 8))
	c, w, a := dirtyCholesky(capacity), dirtyWorkspace(capacity), matrix{}
	for range 600 {
		n, x := len(a), normals(random, len(a))
		var operation func(c *Cholesky) error
		switch choice := random.IntN(8); {
		case n == 0 || choice < 3 && n < capacity:
			for i := range x {
				x[i] /= 10
			}
			column := append(a.apply(x), inner(x, a.apply(x))+1)
			operation = func(c *Cholesky) error { return c.Append(column) }
			old := a
			a = build(n+1, n+1, func(i, j int) float64 {
				if max(i, j) == n {
					return column[min(i, j)]
				}
				return old[i][j]
			})
		case choice < 5:
			i := random.IntN(n)
			operation, a = func(c *Cholesky) error { c.Delete(i); return nil }, a.without(i)
		case choice == 5:
			operation, a = func(c *Cholesky) error { c.Update(x); return nil }, a.plusOuter(x)
		case choice == 6:
			operation = func(c *Cholesky) error { c.Update(x); return c.Downdate(x) }
		default:
			operation, a = func(c *Cholesky) error { return c.Relax(0.9, 0.1, w) }, a.inverse().affine(0.9, 0.1).inverse()
		}
		twin := rebuilt(c)
		require.NoError(t, operation(c))
		require.NoError(t, operation(twin))
		require.Equal(t, bits(twin), bits(c))
		requireFactor(t, a, c)
	}
}

func bits(c *Cholesky) (words []uint64) {
	for _, value := range entries(c).flat() {
		words = append(words, math.Float64bits(value))
	}
	return words
}

// min(i, j) + 1 has the factor of all ones, so a large size needs no reference.
func TestALargeFactor(t *testing.T) {
	n := 1001
	if testing.Short() {
		n = 201
	}
	a, c := NewDense(n, n), NewCholesky(n)
	for j := range n {
		copy(a.Col(j)[j:], slices.Repeat([]float64{float64(j + 1)}, n-j))
	}
	require.NoError(t, c.Factorize(a))
	c.Delete(0) // leaves min(i, j) + 2
	require.NoError(t, c.Downdate(slices.Repeat([]float64{1}, n-1)))
	row := make([]float64, n-1)
	c.Row(row, n-2)
	requireClose(t, slices.Repeat([]float64{1}, n-1), row, 1e-10)
}

func TestBytesMatchTheArrays(t *testing.T) {
	for _, n := range []int{0, 1, 8, 129} {
		c, w := NewCholesky(n), NewWorkspace(n)
		require.Equal(t, size(c.l)+size(c.rotations)+size(c.x)+size(c.v), CholeskyBytes(n))
		require.Equal(t, size(w.full)+size(w.half)+size(w.rows), WorkspaceBytes(n))
		require.Equal(t, size(NewDense(n, 3).data), DenseBytes(n, 3))
	}
}

func size[T any](array []T) int {
	var element T
	return cap(array) * int(unsafe.Sizeof(element))
}

// The assembly checks nothing, so no wrong length may reach it.
func TestWrongShapesPanic(t *testing.T) {
	f, small := newFixture(t, lanes+1), newFixture(t, lanes)
	c, x, short := f.c, f.x, small.x
	for name, call := range map[string]func(){
		"negative capacity": func() { NewCholesky(-1) },
		"At":                func() { c.At(lanes+1, 0) },
		"Row":               func() { c.Row(short, lanes) },
		"Solve":             func() { c.Solve(short) },
		"SolveTransposed":   func() { c.SolveTransposed(short) },
		"Mul":               func() { c.Mul(short) },
		"MulTransposed":     func() { c.MulTransposed(short) },
		"Update":            func() { c.Update(short) },
		"UpdateSolved":      func() { c.UpdateSolved(x, x, x, short, 1, 1) },
		"Downdate":          func() { _ = c.Downdate(short) },
		"Append when full":  func() { _ = small.c.Append(x) },
		"AppendRow":         func() { c.AppendRow(x, 1) },
		"Delete":            func() { c.Delete(-1) },
		"DeleteCoupled":     func() { c.DeleteCoupled(0, small.c, x, x) },
		"Factorize large":   func() { _ = small.c.Factorize(f.a) },
		"Factorize oblong":  func() { _ = c.Factorize(NewDense(2, 3)) },
		"Relax":             func() { _ = c.Relax(1, 1, small.w) },
		"Shift":             func() { _ = c.Shift(1, small.w) },
		"Rebase":            func() { _ = c.Rebase(c, small.c, 1, f.w) },
		"RowLeverages":      func() { c.RowLeverages(x, small.c, f.w) },
		"InverseDiagonal":   func() { c.InverseDiagonal(short, f.w) },
		"Matrix":            func() { small.w.Matrix(lanes + 1) },
		"AddMulVec rows":    func() { small.a.AddMulVec(x, short) },
		"AddMulVec columns": func() { small.a.AddMulVec(short, x) },
		"Dot":               func() { Dot(x, short) },
		"Axpy":              func() { Axpy(x, 1, short) },
	} {
		require.Panics(t, call, name)
	}
}
