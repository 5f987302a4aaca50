// Package ink is online kernel ridge regression in a fixed amount of memory.
//
// A [Learner] keeps at most Budget of the samples that it has seen, chosen by
// their ridge leverage scores as in the INK algorithms of Calandriello, Lazaric
// and Valko. Every sample still counts towards the fit. It finds the scale of
// its inputs by itself and shrugs off glitches.
//
// Package committee blends several learners, so that nothing needs tuning.
package ink

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Learner predicts a number from a vector, at O(Budget²) a step.
// It allocates nothing after [New], and is for one goroutine at a time.
type Learner struct {
	core  *nystrom.Learner
	group *guarded.Group // of core alone; nil when the data is taken as it stands
	x     []float64
}

// New returns a learner for vectors of this many inputs.
func New(inputs int, options Options) (*Learner, error) {
	config, err := nystrom.Config{
		Inputs: inputs, Budget: options.Budget, Kernel: nystrom.Kernel(options.Kernel),
		Bandwidth: options.Bandwidth, Ridge: options.Ridge, Window: options.Window,
		Eviction: nystrom.Eviction(options.Eviction), Seed: options.Seed,
	}.Complete()
	if err != nil {
		return nil, fmt.Errorf("ink: %w", err)
	}
	l := &Learner{x: make([]float64, inputs)}
	if options.Raw {
		l.core = nystrom.New(config, nystrom.Unscaled{}, nystrom.NewScratch(inputs, config.Budget))
	} else {
		l.group = guarded.New([]guarded.Settings{{Config: config}}, []float64{1}, nil)
		l.core = l.group.Members[0].Learner
	}
	return l, nil
}

// Predict returns the estimate at x, and how new x is: its ridge leverage
// score, from 0 for well-known ground to 1 for none like it.
// Both are NaN if an input is not finite. It panics if x has the wrong length.
func (l *Learner) Predict(x []float64) (value, novelty float64) {
	if !l.usable(x) {
		return math.NaN(), math.NaN()
	}
	if l.group == nil {
		return l.core.Predict(x)
	}
	var values, scores [1]float64
	l.group.Predict(values[:], scores[:], x)
	return values[0], scores[0]
}

// Learn takes y as the label of x, and reports whether it did: a glitch, or a sample
// that is not finite (with Raw, that is beyond ±10⁶⁰), is left out. It panics if x has the wrong length.
func (l *Learner) Learn(x []float64, y float64) bool {
	if !l.usable(x) || math.IsNaN(y) || math.IsInf(y, 0) {
		return false
	}
	if l.group == nil {
		if overflows(y) || slices.ContainsFunc(x, overflows) {
			return false
		}
		l.core.Learn(x, x, y)
		return true
	}
	expected, _ := l.Predict(x) // learning reuses the work
	patched := l.group.Observe(l.x, x)
	y, verdict := l.group.Screen(l.x, y, expected, true)
	if verdict == scale.Ignored || patched {
		l.group.Pass()
		return false
	}
	l.group.Learn(x, y)
	return true
}

// Code saves or loads all that l has learnt. Load into a new learner with the same
// inputs and options; only Budget may differ. After an error in loading, l is not fit for use.
func (l *Learner) Code(c *state.Codec) {
	inputs, raw, body := int64(len(l.x)), l.group == nil, l.core.Code
	if !raw {
		body = l.group.Code
	}
	c.Sections(state.Section{Name: "learner", Version: 1, Code: func(c *state.Codec) {
		c.Int64(&inputs)
		if c.Bool(&raw); inputs != int64(len(l.x)) || raw != (l.group == nil) {
			c.Fail(errors.New("the state is of a learner with other inputs, or another choice of Raw"))
			return
		}
		body(c)
	}})
}

// Size returns how many samples the dictionary holds. It never exceeds the budget.
func (l *Learner) Size() int { return l.core.Size() }

// EffectiveDimension returns how many directions the data has pinned down, in
// O(Budget³). Close to the budget, it says that a larger budget would help.
func (l *Learner) EffectiveDimension() float64 { return l.core.EffectiveDimension() }

func overflows(x float64) bool { return math.Abs(x) > scale.Largest }

func (l *Learner) usable(x []float64) bool {
	if len(x) != len(l.x) {
		panic(fmt.Sprintf("ink: %d inputs given to a learner of %d", len(x), len(l.x)))
	}
	return scale.Finite(x)
}
