package committee

import "github.com/inkling-edge/inkling/ink/state"

// A finisher keeps the stages true to the members, when those start afresh or unlearn a fault.
type finisher struct {
	stages
	kept, fresh stages
	serials
}

// Predictions are numbered. These are the last one made and the last one labelled,
// the last made from what has since been dropped, and the last made in a fault.
type serials struct{ issued, labelled, outdated, faulty int64 }

func newFinisher(o *Options) *finisher {
	return &finisher{stages: newStages(o), kept: newStages(o), fresh: newStages(o)}
}

func (f *finisher) Keep() { f.kept.copy(&f.stages) }

func (f *finisher) RollBack() {
	f.copy(&f.kept)
	f.correction.forgetErrors()
	f.outdated, f.faulty = f.issued, f.issued
}

func (f *finisher) Reset() {
	f.copy(&f.fresh)
	f.outdated = f.issued
}

func (f *finisher) codeKept(c *state.Codec) {
	c.Int64(&f.faulty)
	f.kept.code(c)
}
