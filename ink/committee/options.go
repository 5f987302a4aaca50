package committee

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/state"
)

// Options describe a [Committee]. The zero value of each field selects its default.
type Options struct {
	Budget   int     // the most samples that each learner keeps; 128
	Coverage float64 // of the interval; 0.9
	Seed     uint64

	// Forecast says that the first input is the target's present value, passed
	// through [Committee.Screen]. The learners then learn the change from it.
	Forecast bool

	Min, Max *float64 // limit values and bounds, if set. A floor or ceiling on which the labels often sit does too
	Period   float64  // if positive, the target wraps round, as 360 does for a direction

	// FillMissing lets an input be NaN, but for a forecast's first. It is estimated
	// from the others, and the interval is widened by what that leaves open.
	FillMissing bool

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

func (o *Options) circular() bool { return o.Period > 0 && !o.Forecast }

func (o *Options) limits() (least, most float64) {
	if least, most = math.Inf(-1), math.Inf(1); o.Min != nil {
		least = *o.Min
	}
	if o.Max != nil {
		most = *o.Max
	}
	return least, most
}

// complete fills in the defaults, and returns each learner's checked settings.
func (o *Options) complete(inputs int) ([]guarded.Settings, error) {
	if o.Coverage = cmp.Or(o.Coverage, 0.9); !(o.Coverage > 0 && o.Coverage < 1) {
		return nil, fmt.Errorf("committee: coverage %v is not between 0 and 1", o.Coverage)
	}
	if least, most := o.limits(); !(least <= most) || !(o.Period >= 0 && o.Period < math.Inf(1)) {
		return nil, fmt.Errorf("committee: no target lies from %v to %v with a period of %v", least, most, o.Period)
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

// codeLearners saves the learners' settings, or loads them and reports whether they should replace the defaults.
func (o Options) codeLearners(codec *state.Codec) (saved Options, changed bool) {
	const leastBytes = 40 // of a learner's settings
	saved, n := o, len(o.Learners)
	if codec.Count(&n, max(n, len(codec.Bytes())/leastBytes)); codec.Loading() {
		saved.Learners = make([]Learner, n)
	}
	for i, l := range saved.Learners {
		codec.Float(&l.Bandwidth, &l.Ridge, &l.focus)
		codec.Count(&l.Window, math.MaxInt)
		if codec.Count((*int)(&l.Eviction), int(ink.ByError)); codec.Loading() {
			saved.Learners[i] = l
		}
	}
	return saved, codec.Err() == nil && o.byDefault && !slices.Equal(saved.Learners, o.Learners)
}
