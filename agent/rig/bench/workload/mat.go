package workload

import (
	"errors"

	"github.com/inkling-edge/inkling/mat"
)

// Mat is our own [Library].
func Mat(name string, m int) (Operation, error) {
	a, c, basis := mat.NewDense(m, m), mat.NewCholesky(m), mat.NewCholesky(m)
	for j := range m {
		for i := range m {
			a.Set(i, j, Entry(i, j))
		}
	}
	if err := errors.Join(c.Factorize(a), basis.Factorize(a)); err != nil {
		return nil, err
	}
	x, y, c0, c1, last := Vector(m), make([]float64, m), Vector(m), Vector(m), make([]float64, m)
	c.Row(last, m-1)
	return map[string]Operation{
		"solve":     func() error { copy(y, x); c.Solve(y); return nil },
		"backsolve": func() error { copy(y, x); c.SolveTransposed(y); return nil },
		"learn":     func() error { copy(y, x); c.Solve(y); c.UpdateSolved(x, y, c0, c1, 2, 1); return nil },
		"evict": func() error {
			basis.DeleteCoupled(m/2, c, c0, c1)
			basis.AppendRow(last[:m-1], last[m-1])
			c.AppendRow(last[:m-1], last[m-1])
			c0[m-1], c1[m-1] = 1, 1
			return nil
		},
		"factorise": func() error { return c.Factorize(a) },
	}[name], nil
}
