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
	"fmt"
	"math"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
)

// A Learner predicts a number from a vector, at O(Budget²) a step.
// It allocates nothing after [New], and is for one goroutine at a time.
type Learner struct {
	core   *nystrom.Learner
	inputs *scale.Inputs // nil when the data is taken as it stands
	labels scale.Guard
	s      []float64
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
	l := &Learner{s: make([]float64, inputs)}
	var frame nystrom.Frame = nystrom.Unscaled{}
	if !options.Raw {
		l.inputs = scale.NewInputs(inputs)
		frame = l.inputs
	}
	l.core = nystrom.New(config, frame, nystrom.NewScratch(inputs, config.Budget))
	return l, nil
}

// Predict returns the estimate at x, and how new x is: its ridge leverage
// score, from 0 for well-known ground to 1 for none like it.
// Both are NaN if an input is not finite. It panics if x has the wrong length.
func (l *Learner) Predict(x []float64) (value, novelty float64) {
	if !l.usable(x) {
		return math.NaN(), math.NaN()
	}
	return l.core.Predict(l.place(x))
}

// Learn takes y as the label of x, and reports whether it did: a glitch, or
// a sample that is not finite, is left out. It panics if x has the wrong length.
func (l *Learner) Learn(x []float64, y float64) bool {
	if !l.usable(x) || math.IsNaN(y) || math.IsInf(y, 0) {
		return false
	}
	if l.inputs != nil {
		patched := l.inputs.Observe(l.s, x)
		if l.labels.Spiky() {
			expected, _ := l.core.Predict(l.place(x))
			l.labels.Expect(y, expected)
		}
		var verdict scale.Verdict
		if y, verdict = l.labels.Add(y, true); verdict == scale.Disowned {
			l.core.Reset()
		}
		if l.inputs.Stale() {
			l.inputs.Adopt()
			l.core.Rescale()
		}
		if verdict == scale.Ignored || patched {
			l.core.Pass()
			return false
		}
	}
	l.core.Learn(x, l.place(x), y)
	return true
}

// Size returns how many samples the dictionary holds. It never exceeds the budget.
func (l *Learner) Size() int { return l.core.Size() }

// EffectiveDimension returns how many directions the data has pinned down, in
// O(Budget³). Close to the budget, it says that a larger budget would help.
func (l *Learner) EffectiveDimension() float64 { return l.core.EffectiveDimension() }

func (l *Learner) usable(x []float64) bool {
	if len(x) != len(l.s) {
		panic(fmt.Sprintf("ink: %d inputs given to a learner of %d", len(x), len(l.s)))
	}
	return scale.Finite(x)
}

func (l *Learner) place(x []float64) []float64 {
	if l.inputs == nil {
		return x
	}
	l.inputs.Place(l.s, x)
	return l.s
}
