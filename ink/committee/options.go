package committee

import (
	"cmp"
	"fmt"

	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
)

// Options describe a [Committee]. The zero value of each field selects its default.
type Options struct {
	Budget   int     // the most samples that each learner keeps; 128
	Coverage float64 // of the interval; 0.9
	Seed     uint64

	// Forecast says that the first input is the target's present value, passed
	// through [Committee.Screen]. The learners then learn the change from it.
	Forecast bool

	// Learners replace the default members. Exactly one is used alone, with no blending.
	Learners []Learner

	byDefault bool // Learners was left empty
}

// A Learner is one member's settings, as in [ink.Options]. Unlike most of
// the default members, it has one bandwidth for all its inputs.
type Learner struct {
	Bandwidth, Ridge float64
	Window           int
	Eviction         ink.Eviction

	focus float64 // how far each input gets a bandwidth of its own, from 0 to 1
}

// defaults span smooth to sharp, noisy to clean, and steady to drifting.
var defaults = []Learner{
	{Bandwidth: 1.4, Ridge: 1},
	{Bandwidth: 1.4, Ridge: 0.1, Window: 10_000, focus: 1},
	{Bandwidth: 0.7, Ridge: 1, Window: 10_000, focus: 1},
	{Bandwidth: 0.6, Ridge: 0.01, Eviction: ink.ByError, focus: 0.85},
	{Bandwidth: 2, Ridge: 1e-4, Eviction: ink.ByError, focus: 0.75},
}

// estimates counts what is blended: the learners, and for a forecast the present value.
func (o *Options) estimates() int {
	if o.Forecast && len(o.Learners) > 1 {
		return len(o.Learners) + 1
	}
	return len(o.Learners)
}

// complete fills in the defaults, and returns each learner's checked settings.
func (o *Options) complete(inputs int) ([]guarded.Settings, error) {
	if o.Coverage = cmp.Or(o.Coverage, 0.9); !(o.Coverage > 0 && o.Coverage < 1) {
		return nil, fmt.Errorf("committee: coverage %v is not between 0 and 1", o.Coverage)
	}
	if len(o.Learners) == 0 {
		o.Learners, o.byDefault = defaults, true
	}
	configs := make([]guarded.Settings, len(o.Learners))
	for i, l := range o.Learners {
		var err error
		configs[i].Focus = l.focus
		configs[i].Config, err = nystrom.Config{
			Inputs: inputs, Budget: o.Budget, Bandwidth: l.Bandwidth, Ridge: l.Ridge, Window: l.Window,
			Eviction: nystrom.Eviction(l.Eviction), Seed: o.Seed + uint64(i)<<48,
		}.Complete()
		if err != nil {
			return nil, fmt.Errorf("committee: %w", err)
		}
	}
	o.Budget = configs[0].Budget
	return configs, nil
}
