package paper

import (
	"slices"

	"github.com/inkling-edge/inkling/mat"
)

// estimator is the oracle of Lemmas 2 and 3. It never forms a t×t matrix. With
// K̃ = C·W⁻¹·Cᵀ (see core) and M = λW + CᵀC, Woodbury's formula gives
//
//	(K̃ + λI)⁻¹ = (I − C·M⁻¹·Cᵀ)/λ   and   Cᵀ(K̃ + λI)⁻¹ = W·M⁻¹·Cᵀ.
//
// CᵀC is kept up to date, so a step costs O(t·Q + Q³) for Q columns.
type estimator struct {
	settings Settings
	indices  []int     // of the last dictionary, and of the column that came with it
	gram     symmetric // CᵀC for those columns
	deff     float64
}

// A border is a new sample's column (k̄, k), seen from the dictionary.
type border struct {
	past  []float64 // k̄
	self  float64   // k
	cross []float64 // Cᵀk̄
}

// A resolvent is (K̃ + λI)⁻¹, and what it makes of the border.
type resolvent struct {
	lambda    float64
	factor    *mat.Cholesky // of M
	solved    []float64     // M⁻¹Cᵀk̄
	quadratic float64       // k̄ᵀ(K̃ + λI)⁻¹k̄
}

func (e *estimator) Scores(dictionary []Column, column []float64) (scores []float64, deff float64, err error) {
	e.forgetDropped(dictionary)
	step := len(column)
	b := border{column[:step-1], column[step-1], make([]float64, len(dictionary))}
	for i, c := range dictionary {
		b.cross[i] = mat.Dot(c.Values, b.past)
	}
	gamma, alpha := e.settings.Gamma, e.settings.alpha()
	wide, ok := e.resolve(dictionary, b, alpha*gamma)
	narrow, alsoOK := e.resolve(dictionary, b, gamma)
	if !ok || !alsoOK {
		return nil, 0, &Breakdown{step, "γ is too small for the precision of the arithmetic"}
	}
	// While Eq. 11 holds, k̄ᵀ(K̃ + αγI)⁻¹k̄ ≤ k. Past k + γ, Eq. 14 divides by a
	// negative number, and its result would only look plausible.
	if !(wide.quadratic < b.self+gamma) {
		return nil, 0, &Breakdown{step, "the denominator of the d_eff estimate went negative"}
	}
	scores = e.leverages(dictionary, b, wide)
	increment := e.increment(dictionary, b, wide, narrow)
	if increment < 0 && slices.Min(scores) >= 0 { // the sampler reports negative scores
		return nil, 0, &Breakdown{step, "the estimate of d_eff fell"}
	}
	e.deff += alpha * increment // Eq. 13
	e.extend(dictionary, b)
	return scores, e.deff, nil
}

func (e *estimator) resolve(dictionary []Column, b border, lambda float64) (r resolvent, ok bool) {
	w := core(dictionary, e.settings.Gamma)
	factor, err := factorize(len(dictionary), func(i, j int) float64 { return lambda*w(i, j) + e.gram[i][j] })
	if err != nil {
		return r, false
	}
	solved := slices.Clone(b.cross)
	solve(factor, solved)
	return resolvent{lambda, factor, solved, (mat.Dot(b.past, b.past) - mat.Dot(b.cross, solved)) / lambda}, true
}

// leverages is Eq. 12: τ̃_i = (k_ii − k_iᵀ(K̄ + λI)⁻¹k_i)/λ with λ = αγ, where K̄
// is K̃ with the new border. Block inversion splits each quadratic form into one
// in (K̃ + λI)⁻¹ and a square over the Schur complement.
func (e *estimator) leverages(dictionary []Column, b border, r resolvent) []float64 {
	schur := b.self + r.lambda - r.quadratic
	entry := core(dictionary, e.settings.Gamma)
	scores := make([]float64, 0, len(dictionary)+1)
	w := make([]float64, len(dictionary))
	for i, c := range dictionary {
		for j := range w {
			w[j] = entry(j, i)
		}
		gap := b.past[c.Index] - mat.Dot(w, r.solved)
		// Cᵀ(K̃ + λI)⁻¹C = W − λ·W·M⁻¹·W, and W_ii = k_ii + γ/b_i.
		r.factor.Solve(w)
		unexplained := r.lambda*mat.Dot(w, w) - e.settings.Gamma/c.Weight
		scores = append(scores, (unexplained-gap*gap/schur)/r.lambda)
	}
	return append(scores, (b.self-r.quadratic)/schur)
}

// increment is Eq. 14: Δ̃, from the resolvents at αγ and at γ.
func (e *estimator) increment(dictionary []Column, b border, wide, narrow resolvent) float64 {
	gamma, slack := e.settings.Gamma, 1-e.settings.Epsilon
	residual := slices.Clone(b.past) // becomes γ(K̃ + γI)⁻¹k̄
	for i, c := range dictionary {
		mat.Axpy(residual, -narrow.solved[i], c.Values)
	}
	secondOrder := slack * slack / 4 * mat.Dot(residual, residual) / gamma
	return (b.self - wide.quadratic - secondOrder) / (b.self + gamma - wide.quadratic)
}

// extend gives C the new sample's row and column.
func (e *estimator) extend(dictionary []Column, b border) {
	row := make([]float64, 0, len(dictionary)+1)
	for _, c := range dictionary {
		row = append(row, b.past[c.Index])
	}
	e.indices = append(e.indices, len(b.past))
	e.gram = append(e.gram, append(b.cross, mat.Dot(b.past, b.past)))
	e.gram.addOuter(1, append(row, b.self))
}

// forgetDropped removes the columns that Shrink-Expand did not keep.
func (e *estimator) forgetDropped(dictionary []Column) {
	kept := len(dictionary) - 1
	for i := len(e.indices) - 1; i >= 0; i-- {
		if kept >= 0 && dictionary[kept].Index == e.indices[i] {
			kept--
		} else {
			e.indices, e.gram = slices.Delete(e.indices, i, i+1), e.gram.without(i)
		}
	}
}
