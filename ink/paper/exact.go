package paper

import (
	"fmt"
	"slices"

	"github.com/inkling-edge/inkling/mat"
)

// Exact follows the whole kernel matrix K, in O(t²) memory and time a sample.
// It gives exact regression and scores, and is an [Oracle] with α = β = 1.
type Exact struct {
	gamma    float64
	factor   *mat.Cholesky // of K + γI
	diagonal []float64     // of (K + γI)⁻¹
	newest   []float64     // the last row of the factor's inverse
}

// NewExact returns an Exact with the regularisation gamma and room for capacity samples.
func NewExact(gamma float64, capacity int) *Exact {
	return &Exact{gamma: gamma, factor: mat.NewCholesky(capacity)}
}

// Size returns t, the number of samples so far.
func (e *Exact) Size() int { return e.factor.Size() }

// Add borders K with the next sample's column (Eq. 1). It fails, and changes
// nothing, if the kernel is not positive definite.
func (e *Exact) Add(column []float64) error {
	t := e.Size()
	row := slices.Clone(column)
	row[t] += e.gamma
	if err := e.factor.Append(row); err != nil {
		return fmt.Errorf("paper: K + γI at step %d: %w", t+1, err)
	}
	// The inverse is the sum of rrᵀ over the rows r of the factor's inverse.
	clear(row)
	row[t] = 1
	e.factor.SolveTransposed(row)
	e.newest, e.diagonal = row, append(e.diagonal, 0)
	for i, r := range row {
		e.diagonal[i] += r * r
	}
	return nil
}

// Score returns the ridge leverage score τ_i = [K(K + γI)⁻¹]_ii (Eq. 7).
func (e *Exact) Score(i int) float64 { return max(1-e.gamma*e.diagonal[i], 0) }

// EffectiveDimension returns d_eff, the sum of the scores (Eq. 8).
func (e *Exact) EffectiveDimension() (sum float64) {
	for i := range e.diagonal {
		sum += e.Score(i)
	}
	return sum
}

// Solve returns the regression weights ŵ = (K + μI)⁻¹y (Eq. 3), with μ = γ.
func (e *Exact) Solve(y []float64) []float64 {
	w := slices.Clone(y)
	solve(e.factor, w)
	return w
}

// Scores implements [Oracle]. It adds the column unless that has been done, so
// that samplers which advance together can share one Exact.
func (e *Exact) Scores(dictionary []Column, column []float64) (scores []float64, deff float64, err error) {
	if len(column) != e.Size() {
		if err := e.Add(column); err != nil {
			return nil, 0, err
		}
	}
	scores = make([]float64, 0, len(dictionary)+1)
	for _, c := range dictionary {
		scores = append(scores, e.Score(c.Index))
	}
	return append(scores, e.Score(e.Size()-1)), e.EffectiveDimension(), nil
}
