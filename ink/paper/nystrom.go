package paper

import (
	"fmt"

	"github.com/inkling-edge/inkling/mat"
)

// A Column is one selected column of the kernel matrix.
type Column struct {
	Index  int
	Weight float64   // the square of its entry in the selection matrix S: b_i in Algorithms 2 and 3
	Values []float64 // one for each sample so far
}

// core returns the entries of W = K_DD + γ·diag(1/b), where D is the dictionary.
// Cancelling the weights in Eq. 5 leaves K̃ = C·W⁻¹·Cᵀ, with C the plain columns.
func core(dictionary []Column, gamma float64) func(i, j int) float64 {
	return func(i, j int) float64 {
		return dictionary[j].Values[dictionary[i].Index] + onDiagonal(i, j, gamma/dictionary[i].Weight)
	}
}

// Nystrom is the regularised approximation K̃ = KS(SᵀKS + γI)⁻¹SᵀK (Eq. 5),
// held as FFᵀ in O(t·m) memory for m columns.
type Nystrom struct {
	rows    [][]float64 // of F
	columns int
}

// NewNystrom approximates the kernel matrix of t samples from some of its columns, in O(t·m²).
func NewNystrom(t int, dictionary []Column, gamma float64) (*Nystrom, error) {
	m := len(dictionary)
	factor, err := factorize(m, core(dictionary, gamma))
	if err != nil {
		return nil, fmt.Errorf("paper: SᵀKS + γI: %w", err)
	}
	rows := make([][]float64, t)
	for i := range rows {
		rows[i] = make([]float64, m)
		for j, c := range dictionary {
			rows[i][j] = c.Values[i]
		}
		factor.Solve(rows[i])
	}
	return &Nystrom{rows, m}, nil
}

// At returns an entry of K̃.
func (n *Nystrom) At(i, j int) float64 { return mat.Dot(n.rows[i], n.rows[j]) }

// MulVec returns K̃x. For the weights from [Nystrom.Solve], that is the fit at each sample.
func (n *Nystrom) MulVec(x []float64) []float64 { return n.expand(n.reduce(x)) }

// Solve returns the regression weights w̃ = (K̃ + μI)⁻¹y by Woodbury's formula,
// (y − F(FᵀF + μI)⁻¹Fᵀy)/μ (Eq. 6), in O(t·m²).
func (n *Nystrom) Solve(y []float64, mu float64) ([]float64, error) {
	gram := make(symmetric, n.columns)
	for i := range gram {
		gram[i] = make([]float64, i+1)
	}
	for _, row := range n.rows {
		gram.addOuter(1, row)
	}
	factor, err := factorize(n.columns, func(i, j int) float64 { return gram[i][j] + onDiagonal(i, j, mu) })
	if err != nil {
		return nil, fmt.Errorf("paper: FᵀF + μI: %w", err)
	}
	z := n.reduce(y)
	solve(factor, z)
	w := n.expand(z)
	for i := range w {
		w[i] = (y[i] - w[i]) / mu
	}
	return w, nil
}

// reduce returns Fᵀx.
func (n *Nystrom) reduce(x []float64) []float64 {
	z := make([]float64, n.columns)
	for i, row := range n.rows {
		mat.Axpy(z, x[i], row)
	}
	return z
}

// expand returns Fz.
func (n *Nystrom) expand(z []float64) []float64 {
	x := make([]float64, len(n.rows))
	for i, row := range n.rows {
		x[i] = mat.Dot(row, z)
	}
	return x
}
