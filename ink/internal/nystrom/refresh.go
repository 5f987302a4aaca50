package nystrom

import (
	"errors"
	"math"

	"github.com/inkling-edge/inkling/mat"
)

const (
	ridgePerUnexplained = 0.1   // sets the least γ from the mass per atom that the dictionary misses
	outgrownMass        = 0.003 // per atom: how much of that mass the past may stand for once the budget is raised
	inheritedSamples    = 8     // per atom: the most that the past counts for once the inputs have changed
	refreshesPerWindow  = 30    // once the window is full; with fewer, stale scores cost accuracy
)

// refreshDue spaces the O(m³) refreshes so that a step costs O(m²) on average.
func (l *Learner) refreshDue() bool {
	period := max(8, l.count/10)
	if l.config.Window > 0 {
		period = min(period, max(64, float64(l.config.Budget/2), l.count/refreshesPerWindow))
	}
	return float64(l.sinceFresh) >= period
}

// Refresh forgets, adjusts the ridge, and brings the atoms' scores up to date.
// Learn calls it when it is due.
func (l *Learner) Refresh() {
	fitted := l.fitted()
	if err := errors.Join(l.forget(), l.adjustRidge()); err != nil {
		l.repair(fitted)
	}
	l.sinceFresh, l.skipped, l.last.valid, l.leastLoss = 0, 0, false, 0
	if l.config.Eviction == ByError {
		l.basis.InverseDiagonal(l.inverse, l.scratch.work) // rounding builds up in its updates
		return
	}
	scores := l.scratch.a[:len(l.atoms)]
	l.precision.RowLeverages(scores, l.basis, l.scratch.work)
	for i, score := range scores {
		if a := &l.atoms[i]; a.survival*score < a.Score {
			a.Score = a.survival * score
		}
	}
	l.findWeakest()
}

// forget moves the weights' distribution towards the prior: H⁻¹ ← ρH⁻¹ + (1−ρ)I/γ,
// and the weights shrink by √ρ.
func (l *Learner) forget() error {
	if l.config.Window == 0 {
		return nil
	}
	keep := math.Exp(-float64(l.sinceFresh+int64(l.skipped)) / float64(l.config.Window))
	l.count *= keep
	l.unexplained *= keep
	for i := range l.atoms {
		l.atoms[i].survival *= keep
	}
	l.carried(l.precision.SolveTransposed)
	err := l.precision.Relax(keep, (1-keep)/l.ridge, l.scratch.work)
	l.carried(l.precision.MulTransposed)
	shrink := math.Sqrt(keep)
	for i := range l.labels {
		l.labels[i] *= shrink
		l.ones[i] *= shrink
	}
	return err
}

// adjustRidge keeps the effective dimension within the budget's reach. Without it, a learner
// that evicts by error swaps an atom on most steps. γ comes down again as that mass is forgotten.
func (l *Learner) adjustRidge() error {
	wanted := ridgePerUnexplained * l.unexplained / float64(l.config.Budget)
	if wanted <= 1.1*l.ridge && (2*wanted >= l.ridge || !l.RidgeRaised()) {
		return nil
	}
	ridge := max(wanted, l.config.Ridge)
	l.carried(l.precision.Mul)
	err := l.precision.Shift(ridge-l.ridge, l.scratch.work)
	l.carried(l.precision.Solve)
	l.ridge = ridge
	return err
}

// outgrow follows a rise in the budget. What the past said was bent to fit too few
// atoms, and would outvote the future for as long again. So the estimate is kept,
// but counts for less the more the atoms missed.
func (l *Learner) outgrow() {
	weight := min(1, outgrownMass*float64(len(l.atoms))/l.unexplained)
	l.outgrown = weight < 1
	l.loosen(weight)
}

// loosen keeps the estimate, but gives each past sample this weight, and returns γ to its setting.
func (l *Learner) loosen(weight float64) {
	if len(l.atoms) == 0 {
		return
	}
	fitted := l.fitted()
	l.carried(l.precision.SolveTransposed)
	l.precision, l.scratch.basis = l.scratch.basis, l.precision
	copyFactor(l.precision, l.scratch.basis, math.Sqrt(weight), l.scratch.a)
	err := l.precision.Shift(l.config.Ridge-weight*l.ridge, l.scratch.work)
	l.carried(l.precision.MulTransposed)
	if l.ridge, l.count, l.unexplained = l.config.Ridge, weight*l.count, 0; err != nil {
		l.repair(fitted)
	}
}

// Rescale must follow any change to the frame. It places the atoms anew and
// carries over what the samples said about the function's values at them.
func (l *Learner) Rescale() {
	fitted := l.fitted()
	l.place()
	old, next := l.basis, l.scratch.basis
	err := l.factorAtoms(next)
	if err == nil {
		l.carried(l.precision.Mul)
		l.carried(old.SolveTransposed)
		l.carried(next.MulTransposed)
		err = l.precision.Rebase(old, next, l.ridge, l.scratch.work)
	}
	if err != nil {
		l.repair(fitted)
		return
	}
	l.carried(l.precision.Solve)
	l.basis, l.scratch.basis = next, old
	if l.config.Eviction == ByError {
		l.basis.InverseDiagonal(l.inverse, l.scratch.work)
	}
}

// carried applies op to both right-hand sides.
func (l *Learner) carried(op func([]float64)) {
	op(l.labels)
	op(l.ones)
}

func (l *Learner) place() {
	d := l.config.Inputs
	for i := range l.atoms {
		l.frame.Place(l.scratch.s, l.raw[i*d:(i+1)*d])
		l.points.set(i, l.scratch.s)
	}
	l.last.valid, l.leastLoss = false, 0
}

func (l *Learner) factorAtoms(dst *mat.Cholesky) error {
	m := len(l.atoms)
	gram := l.scratch.work.Matrix(m)
	for i := range m {
		l.points.get(l.scratch.s, i)
		column := gram.Col(i)[:m]
		column[i] = l.points.row(column, l.scratch.s) + Jitter
	}
	return dst.Factorize(gram)
}

// fitted returns the estimate at each atom.
func (l *Learner) fitted() []float64 {
	values := l.weights(l.scratch.fitted)
	l.basis.Mul(values)
	for i := range values {
		values[i] += l.mean
	}
	return values
}

// repair rebuilds both factors from the atoms. Each finite fitted value is
// learnt again as one sample, so the estimate survives and only its certainty is lost.
func (l *Learner) repair(fitted []float64) {
	l.repairs++
	l.place()
	if l.factorAtoms(l.basis) != nil {
		l.Reset()
		return
	}
	l.basis.InverseDiagonal(l.inverse, l.scratch.work)
	l.precision.Reset()
	for i := range l.atoms {
		l.appendPrior()
		l.atoms[i].Score = 1 // until the next refresh
	}
	l.findWeakest()
	l.count = min(l.count, float64(len(l.atoms)))
	clear(l.labels)
	clear(l.ones)
	for i, y := range fitted {
		if !math.IsNaN(y - y) {
			l.points.get(l.scratch.s, i)
			p := l.project(l.scratch.s)
			p.valid = false
			l.precision.UpdateSolved(p.z, p.v, l.labels, l.ones, y, 1)
		}
	}
}
