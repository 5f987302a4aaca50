package workload

import "github.com/inkling-edge/inkling/mat"

// Mat is our own [Library].
func Mat(name string, m int) (Operation, error) {
	a, c := mat.NewDense(m, m), mat.NewCholesky(m)
	for j := range m {
		for i := range m {
			a.Set(i, j, Entry(i, j))
		}
	}
	if err := c.Factorize(a); err != nil {
		return nil, err
	}
	x, y, last := Vector(m), make([]float64, m), make([]float64, m)
	c.Row(last, m-1)
	return map[string]Operation{
		"update":    func() error { c.Update(x); return nil },
		"downdate":  func() error { return c.Downdate(x) },
		"solve":     func() error { copy(y, x); c.Solve(y); return nil },
		"append":    func() error { c.Delete(m - 1); return c.Append(a.Col(m - 1)) },
		"delete":    func() error { c.Delete(m / 2); c.AppendRow(last[:m-1], last[m-1]); return nil },
		"factorise": func() error { return c.Factorize(a) },
	}[name], nil
}
