package committee

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/state"
)

// Code saves or loads all that c has learnt. Load into a new committee with the same
// inputs and learners. The default learners are saved by their settings, and a default
// committee takes those on, so a change of the defaults loses nothing.
// After an error in loading, c is not fit for use.
func (c *Committee) Code(codec *state.Codec) {
	if codec.Sectioned() {
		c.codeSections(codec)
	} else {
		c.group.LoadUnsectioned(codec, c.codeCounts, c.present.Code, c.codeStages)
	}
	if codec.Loading() && c.group.Outgrown() {
		c.finisher.blend.fade()
	}
}

func (c *Committee) codeSections(codec *state.Codec) {
	codec.Sections(
		state.Section{Name: "learners", Version: 1, Code: c.codeLearners},
		state.Section{Name: "group", Version: 1, Code: func(codec *state.Codec) { c.group.Code(codec) }},
		state.Section{Name: "counts", Version: 1, Code: c.codeCounts},
		state.Section{Name: "present", Version: 1, Code: c.present.Code},
		state.Section{Name: "stages", Version: 1, Code: c.codeStages},
		state.Section{Name: "fallback", Version: 1, Code: func(codec *state.Codec) { c.finisher.codeKept(codec) }},
	)
}

// codeLearners comes first, since it may build the committee anew.
func (c *Committee) codeLearners(codec *state.Codec) {
	const leastBytes = 40 // of a learner's settings
	options, n := c.options, len(c.options.Learners)
	if codec.Count(&n, max(n, len(codec.Bytes())/leastBytes)); codec.Loading() {
		options.Learners = make([]Learner, n)
	}
	for i, l := range options.Learners {
		eviction := int(l.Eviction)
		codec.Float(&l.Bandwidth, &l.Ridge, &l.focus)
		codec.Count(&l.Window, math.MaxInt)
		if codec.Count(&eviction, int(ink.ByError)); codec.Loading() {
			l.Eviction = ink.Eviction(eviction)
			options.Learners[i] = l
		}
	}
	if codec.Err() == nil && c.options.byDefault && !slices.Equal(options.Learners, c.options.Learners) {
		saved, err := New(c.group.Inputs(), options)
		if codec.Fail(err); err == nil {
			*c = *saved
		}
	}
}

func (c *Committee) codeCounts(codec *state.Codec) {
	codec.Int64(&c.finisher.issued, &c.finisher.labelled, &c.finisher.outdated)
	codec.Float(&c.lastLabel)
}

func (c *Committee) codeStages(codec *state.Codec) {
	c.finisher.stages.code(codec)
	c.record.code(codec)
}

// Code saves or loads a prediction that came from [Committee.Predictions].
func (p *Prediction) Code(codec *state.Codec) {
	if codec.Sectioned() {
		codec.Sections(
			state.Section{Name: "shape", Version: 1, Code: p.codeShape},
			state.Section{Name: "issued", Version: 1, Code: p.codeIssued},
		)
	} else {
		p.codeIssued(codec)
	}
}

func (p *Prediction) codeShape(codec *state.Codec) {
	const mostEstimates = 1 << 16
	n := len(p.estimates)
	if codec.Count(&n, mostEstimates); n != len(p.estimates) {
		p.estimates, p.confidence = make([]float64, n), make([]float64, n)
	}
}

func (p *Prediction) codeIssued(codec *state.Codec) {
	codec.Optional(&p.Value, &p.HalfWidth)
	codec.Float(&p.Novelty, &p.Baseline, &p.age, &p.base, &p.blended)
	codec.Bool(&p.Ready, &p.patched)
	codec.Int64(&p.serial)
	codec.Floats(p.inputs, p.estimates, p.confidence, p.hints[:])
}
