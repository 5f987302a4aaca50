package nystrom

import (
	"errors"

	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

var errNotPositive = errors.New("the state has a learner that is not positive definite")

// Code saves or loads l. Load the frame first. The budget may differ from the saved one.
func (l *Learner) Code(c *state.Codec) {
	m := len(l.atoms)
	c.Count(&m, maxBudget)
	switch {
	case m <= l.config.Budget:
		l.codeAtoms(c, m)
		// Mass goes unexplained only in a full dictionary, so this one had a smaller budget.
		if c.Loading() && c.Err() == nil && m < l.config.Budget && l.unexplained > 0 {
			l.outgrow()
		}
	case 8*int64(m)*int64(m) > int64(len(c.Bytes())):
		c.Fail(errors.New("the state ends within a learner"))
	default:
		l.loadLarger(c, m)
	}
}

// CodeShortcuts saves or loads what spares l work. It follows Code, and l can do without it.
func (l *Learner) CodeShortcuts(c *state.Codec) {
	c.Count(&l.skipped, mostSkipped)
	if c.Float(&l.leastLoss); len(l.atoms) < l.config.Budget {
		l.leastLoss = 0
	}
}

// loadLarger loads m atoms into a learner with room for them, and evicts down to l's budget.
func (l *Learner) loadLarger(c *state.Codec, m int) {
	config := l.config
	config.Budget = m
	larger := New(config, l.frame, NewScratch(config.Inputs, m))
	if larger.codeAtoms(c, m); c.Err() != nil {
		return
	}
	for larger.Size() > l.config.Budget {
		larger.evict()
	}
	saver := state.Saver(nil)
	larger.Code(saver)
	loader := state.Loader(saver.Bytes())
	l.Code(loader)
	c.Fail(loader.Err())
}

func (l *Learner) codeAtoms(c *state.Codec, m int) {
	if c.Loading() {
		l.resize(m)
	}
	c.Float(&l.ridge, &l.mean, &l.count, &l.unexplained)
	c.Int64(&l.samples, &l.sinceFresh, &l.repairs)
	c.Uint64(&l.random)
	for i := range l.atoms {
		a := &l.atoms[i]
		c.Int64(&a.Sample)
		c.Float(&a.Score, &a.Draw, &a.survival)
	}
	c.Optionals(l.raw)
	c.Floats(l.labels, l.ones, l.inverse)
	if l.basis != nil {
		l.codeFactor(c, l.basis)
	}
	l.codeFactor(c, l.precision)
	if c.Loading() {
		if l.ridge <= 0 || l.count < 0 {
			c.Fail(errNotPositive)
		}
		l.place()
		l.findWeakest()
	}
}

// codeFactor saves or loads a triangle row by row.
func (l *Learner) codeFactor(c *state.Codec, factor *mat.Cholesky) {
	if c.Loading() {
		factor.Reset()
	}
	for i := range l.atoms {
		row := l.scratch.a[:i+1]
		if !c.Loading() {
			factor.Row(row, i)
			c.Floats(row)
			continue
		}
		if c.Floats(row); !(row[i] > 0) {
			c.Fail(errNotPositive)
			return
		}
		factor.AppendRow(row[:i], row[i])
	}
}

// StateBytes returns the most that Code saves.
func StateBytes(inputs, budget int) int {
	const scalars, perAtom = 11, 7
	return 8 * (scalars + budget*(perAtom+inputs+budget+1))
}
