package mat

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// fixture is what the benchmarks and the allocation test work on.
type fixture struct {
	a            *Dense
	c, basis     *Cholesky
	w            *Workspace
	x, y, c0, c1 []float64
}

func newFixture(t testing.TB, m int) *fixture {
	random := rand.New(rand.NewPCG(1, 2))
	a := wellConditioned(random, m)
	return &fixture{
		a: a.dense(), c: factorOf(t, a), basis: factorOf(t, a), w: NewWorkspace(m),
		x: normals(random, m), y: normals(random, m), c0: normals(random, m), c1: normals(random, m),
	}
}

// fresh returns a copy of x to be overwritten.
func (f *fixture) fresh() []float64 {
	copy(f.y, f.x)
	return f.y
}

// regrow gives factors back the row that a deletion took.
func (f *fixture) regrow(factors ...*Cholesky) {
	for _, c := range factors {
		c.AppendRow(f.a.Col(c.size)[:c.size], 1)
	}
}

// operations can each be repeated without end.
var operations = map[string]func(f *fixture) error{
	"Solve":           func(f *fixture) error { f.c.Solve(f.fresh()); return nil },
	"SolveTransposed": func(f *fixture) error { f.c.SolveTransposed(f.fresh()); return nil },
	"Mul":             func(f *fixture) error { f.c.Mul(f.fresh()); f.c.MulTransposed(f.y); return nil },
	"Update":          func(f *fixture) error { f.c.Update(f.x); return nil },
	"UpdateDowndate":  func(f *fixture) error { f.c.Update(f.x); return f.c.Downdate(f.x) },
	"Learn": func(f *fixture) error {
		f.c.Solve(f.fresh())
		f.c.UpdateSolved(f.x, f.y, f.c0, f.c1, 2, 1)
		return nil
	},
	"Append": func(f *fixture) error {
		f.c.Delete(f.c.size - 1)
		return f.c.Append(f.a.Col(f.c.size))
	},
	"Delete": func(f *fixture) error { f.c.Delete(f.c.size / 2); f.regrow(f.c); return nil },
	"DeleteCoupled": func(f *fixture) error {
		f.basis.DeleteCoupled(f.c.size/2, f.c, f.c0, f.c1)
		f.regrow(f.c, f.basis)
		return nil
	},
	"Factorize":       func(f *fixture) error { return f.c.Factorize(f.a) },
	"Relax":           func(f *fixture) error { return f.c.Relax(0.99, 0.01, f.w) },
	"Shift":           func(f *fixture) error { return f.c.Shift(0.01, f.w) },
	"Rebase":          func(f *fixture) error { return f.c.Rebase(f.basis, f.basis, 0.5, f.w) },
	"RowLeverages":    func(f *fixture) error { f.c.RowLeverages(f.y, f.basis, f.w); return nil },
	"InverseDiagonal": func(f *fixture) error { f.c.InverseDiagonal(f.y, f.w); return nil },
	"KernelRow": func(f *fixture) error {
		clear(f.y)
		f.a.AddMulVec(f.y, f.x[:10])
		Exp(f.y)
		f.a.AddMulVec(f.y, f.x[:10])
		return nil
	},
	"DotAxpy": func(f *fixture) error { Axpy(f.fresh(), Dot(f.x, f.c0), f.c1); return nil },
}

func TestNothingAllocates(t *testing.T) {
	for name, operation := range operations {
		f := newFixture(t, 2*lanes+3)
		var err error
		require.Zero(t, testing.AllocsPerRun(5, func() { err = operation(f) }), name)
		require.NoError(t, err, name)
	}
}

func benchmark(b *testing.B, name string) {
	for _, m := range []int{64, 128, 256} {
		b.Run(fmt.Sprint("m=", m), func(b *testing.B) {
			f, operation := newFixture(b, m), operations[name]
			for b.Loop() {
				if err := operation(f); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkSolve(b *testing.B)           { benchmark(b, "Solve") }
func BenchmarkSolveTransposed(b *testing.B) { benchmark(b, "SolveTransposed") }
func BenchmarkUpdate(b *testing.B)          { benchmark(b, "Update") }
func BenchmarkUpdateDowndate(b *testing.B)  { benchmark(b, "UpdateDowndate") }
func BenchmarkLearn(b *testing.B)           { benchmark(b, "Learn") }
func BenchmarkAppend(b *testing.B)          { benchmark(b, "Append") }
func BenchmarkDelete(b *testing.B)          { benchmark(b, "Delete") }
func BenchmarkDeleteCoupled(b *testing.B)   { benchmark(b, "DeleteCoupled") }
func BenchmarkFactorize(b *testing.B)       { benchmark(b, "Factorize") }
func BenchmarkRelax(b *testing.B)           { benchmark(b, "Relax") }
func BenchmarkShift(b *testing.B)           { benchmark(b, "Shift") }
func BenchmarkRebase(b *testing.B)          { benchmark(b, "Rebase") }
func BenchmarkRowLeverages(b *testing.B)    { benchmark(b, "RowLeverages") }
func BenchmarkInverseDiagonal(b *testing.B) { benchmark(b, "InverseDiagonal") }
func BenchmarkKernelRow(b *testing.B)       { benchmark(b, "KernelRow") }
