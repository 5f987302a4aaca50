package paper

import "github.com/inkling-edge/inkling/mat"

// A reference holds the dense matrices against which an approximation is judged.
type reference struct {
	settings Settings
	exact    *Exact
	kernel   symmetric // K
	inverse  symmetric // (K + γI)⁻¹
	trace    float64
}

func newReference(s Settings, capacity int) *reference {
	return &reference{settings: s, exact: NewExact(s.Gamma, capacity)}
}

// add borders K with a column, which it keeps.
func (r *reference) add(column []float64) error {
	if err := r.exact.Add(column); err != nil {
		return err
	}
	r.kernel, r.inverse = append(r.kernel, column), append(r.inverse, make([]float64, len(column)))
	r.inverse.addOuter(1, r.exact.newest)
	r.trace += column[len(column)-1]
	return nil
}

func (r *reference) size() int { return len(r.kernel) }

func (r *reference) at(i, j int) float64 { return r.kernel[max(i, j)][min(i, j)] }

// largest returns λ_max(K).
func (r *reference) largest() float64 { return spectralNorm(r.size(), r.kernel.mulVec) }

// distance returns ‖K − K̃‖₂.
func (r *reference) distance(approximation *Nystrom) float64 {
	return spectralNorm(r.size(), func(dst, x []float64) {
		r.kernel.mulVec(dst, x)
		mat.Axpy(dst, -1, approximation.MulVec(x))
	})
}

// holds tests both sides of Eq. 11, 0 ⪯ K − K̃ ⪯ γ/(1−ε)·K(K + γI)⁻¹, by
// factorising each difference. Both are singular wherever K is, so a little is
// added to their diagonals, well above rounding and far below the bound.
func (r *reference) holds(approximation *Nystrom) bool {
	const relativeSlack = 1e-11
	gamma, bound := r.settings.Gamma, r.settings.Bound()
	slack := relativeSlack * (r.trace + bound)
	residual := make(symmetric, r.size())
	for i, row := range r.kernel {
		residual[i] = make([]float64, len(row))
		for j, k := range row {
			residual[i][j] = k - approximation.At(i, j)
		}
	}
	definite := func(entry func(i, j int) float64) bool {
		_, err := factorize(r.size(), func(i, j int) float64 { return entry(i, j) + onDiagonal(i, j, slack) })
		return err == nil
	}
	headroom := func(i, j int) float64 { // K(K + γI)⁻¹ = I − γ(K + γI)⁻¹
		return bound*(onDiagonal(i, j, 1)-gamma*r.inverse[i][j]) - residual[i][j]
	}
	return definite(headroom) && definite(func(i, j int) float64 { return residual[i][j] })
}
