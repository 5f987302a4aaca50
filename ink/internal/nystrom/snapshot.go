package nystrom

import (
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

// A Snapshot is a learner as it once was. It can estimate but not learn, and
// takes half the memory, since the basis follows from the atoms.
type Snapshot struct {
	kept  *Learner // without a basis
	alpha []float64
}

// NewSnapshot returns room for a snapshot of a learner of these settings. The caller keeps the frame as it was then.
func NewSnapshot(c Config, frame Frame, scratch *Scratch) *Snapshot {
	return &Snapshot{newWithoutBasis(c, frame, scratch), make([]float64, 0, c.Budget)}
}

// SnapshotBytes returns the memory that NewSnapshot takes, and the most that Code saves.
func SnapshotBytes(inputs, budget int) (memory, saved int) {
	return Bytes(inputs, budget) - mat.CholeskyBytes(budget+1) + 8*budget, StateBytes(inputs, budget) - 4*budget*(budget-1)
}

// Take copies l, in O(m²).
func (s *Snapshot) Take(l *Learner) {
	s.kept.copy(l, Unscaled{}.Place)
	s.alpha = l.coefficients(s.alpha)
}

// Estimate returns what the learner would have predicted at the placed sample x, in O(m).
func (s *Snapshot) Estimate(x []float64) float64 {
	row := s.kept.scratch.a[:len(s.alpha)]
	s.kept.points.row(row, x)
	return s.kept.mean + mat.Dot(row, s.alpha)
}

// Restore makes l what it was, in O(m³). Restore its frame first.
func (s *Snapshot) Restore(l *Learner) {
	l.copy(s.kept, Unscaled{}.Place)
	if l.factorAtoms(l.basis) != nil {
		l.repair(nil)
	}
}

// Code saves or loads s. A snapshot of a larger budget is passed over, and whole is then false.
func (s *Snapshot) Code(c *state.Codec) (whole bool) {
	l, m := s.kept, len(s.alpha)
	if c.Count(&m, maxBudget); m > l.config.Budget {
		c.Skip()
		return false
	}
	body := func(c *state.Codec) {
		l.codeAtoms(c, m)
		s.alpha = s.alpha[:m]
		c.Floats(s.alpha)
	}
	if !c.Loading() {
		c.Section(func() { body(c) })
		return true
	}
	saved := state.Loader(c.Skip())
	body(saved)
	c.Fail(saved.Err())
	return true
}
