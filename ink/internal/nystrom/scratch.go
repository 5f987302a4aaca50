package nystrom

import "github.com/inkling-edge/inkling/mat"

// Scratch is working space that holds nothing between calls.
type Scratch struct {
	work   *mat.Workspace
	basis  *mat.Cholesky // the next basis, during a rescale
	a, b   []float64
	fitted []float64 // the estimate at each atom, for a repair to start from
	s      []float64
}

// NewScratch returns working space for learners of this many inputs and this budget.
func NewScratch(inputs, budget int) *Scratch {
	capacity := budget + 1
	return &Scratch{
		work:   mat.NewWorkspace(capacity),
		basis:  mat.NewCholesky(capacity),
		a:      make([]float64, capacity),
		b:      make([]float64, capacity),
		fitted: make([]float64, capacity),
		s:      make([]float64, inputs),
	}
}

// ScratchBytes returns the memory that NewScratch takes.
func ScratchBytes(inputs, budget int) int {
	const header = 128
	capacity := budget + 1
	return mat.WorkspaceBytes(capacity) + mat.CholeskyBytes(capacity) + 8*(3*capacity+inputs) + header
}
