package main

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

func definite(ok bool) error {
	if !ok {
		return errors.New("not positive definite")
	}
	return nil
}

func symmetric(m int) *mat.SymDense {
	a := mat.NewSymDense(m, nil)
	for i := range m {
		for j := range i + 1 {
			a.SetSym(i, j, workload.Entry(i, j))
		}
	}
	return a
}

// gonum's update also estimates the condition number, and there is no way to ask it not to.
func gonum(name string, m int) (workload.Operation, error) {
	var c mat.Cholesky
	a, scratch := symmetric(m), symmetric(m)
	if err := definite(c.Factorize(a)); err != nil {
		return nil, err
	}
	x, y := mat.NewVecDense(m, workload.Vector(m)), mat.NewVecDense(m, nil)
	u := c.RawU().(*mat.TriDense).RawTriangular()
	return map[string]workload.Operation{
		"learn":     func() error { return definite(c.SymRankOne(&c, 1, x)) },
		"solve":     func() error { y.CopyVec(x); blas64.Trsv(blas.Trans, u, y.RawVector()); return nil },
		"backsolve": func() error { y.CopyVec(x); blas64.Trsv(blas.NoTrans, u, y.RawVector()); return nil },
		"factorise": func() error {
			scratch.CopySym(a)
			_, ok := lapack64.Potrf(scratch.RawSymmetric())
			return definite(ok)
		},
	}[name], nil
}

// textbook is the yardstick for the portable path: the usual loops in plain Go,
// over contiguous columns and free of bounds checks.
func textbook(name string, m int) (workload.Operation, error) {
	var c mat.Cholesky
	if err := definite(c.Factorize(symmetric(m))); err != nil {
		return nil, err
	}
	columns := make([][]float64, m) // each from its diagonal down
	for j := range columns {
		columns[j] = mat.Row(nil, j, c.RawU())[j:]
	}
	x, y := workload.Vector(m), make([]float64, m)
	return map[string]workload.Operation{
		"learn": func() error { copy(y, x); textbookUpdate(columns, y); return nil },
		"solve": func() error { copy(y, x); textbookSolve(columns, y); return nil },
	}[name], nil
}

//go:noinline
func textbookUpdate(columns [][]float64, x []float64) {
	for j, column := range columns {
		rest := x[j:][:len(column)]
		radius := math.Sqrt(column[0]*column[0] + rest[0]*rest[0])
		cos, sin := column[0]/radius, rest[0]/radius
		for i, l := range column {
			column[i], rest[i] = cos*l+sin*rest[i], cos*rest[i]-sin*l
		}
	}
}

//go:noinline
func textbookSolve(columns [][]float64, x []float64) {
	for j, column := range columns {
		solved := x[j] / column[0]
		x[j] = solved
		rest := x[j+1:][:len(column)-1]
		for i, l := range column[1:] {
			rest[i] -= l * solved
		}
	}
}
