package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// recordLabels is about how many of the latest labels a Summary speaks of.
const recordLabels = 1000

// A Summary says how a committee is doing.
type Summary struct {
	Samples                int64   // labels learnt
	Sizes                  []int   // of each learner's dictionary
	EffectiveDimension     float64 // of the first learner
	BudgetTooSmall         bool    // a larger one would probably be put to use
	Repairs                int64   // times that a factor lost definiteness and was rebuilt
	Resets                 int64   // times that the labels left their level for good, or proved wild, and all was dropped
	Rollbacks              int64   // times that a passing fault was unlearnt
	Ready                  bool
	Constant, RunningTotal bool // the target has never moved; it only climbs, but for returns to 0

	// Root mean square errors and the interval's coverage, over about the
	// last thousand labels. They are NaN while there are none.
	Error, BaselineError, Coverage float64

	// Deprecated: Cramped is the earlier name of BudgetTooSmall.
	Cramped bool
}

func summarise(c *Committee) Summary {
	r := c.record
	s := Summary{
		Samples: c.group.Samples(), EffectiveDimension: c.group.Members[0].EffectiveDimension(), Ready: c.finisher.interval.ready(),
		Error: math.Sqrt(r.squares / r.labels), BaselineError: math.Sqrt(r.baselineSquares / r.labels),
		Constant: c.finisher.extent.Constant(), RunningTotal: c.finisher.extent.RunningTotal(),
		Resets: c.group.Resets, Rollbacks: c.group.Rollbacks, Coverage: r.covered / r.intervals,
	}
	smoothed := 0.0 // the weight of the members that had to raise their ridge
	for i, m := range c.group.Members {
		s.Sizes = append(s.Sizes, m.Size())
		s.Repairs += m.Repairs()
		if m.RidgeRaised() {
			smoothed += c.finisher.blend.weights[i]
		}
	}
	s.BudgetTooSmall = smoothed > 0.5 || s.EffectiveDimension > 0.85*float64(c.options.Budget)
	s.Cramped = s.BudgetTooSmall
	return s
}

// record holds discounted sums over the labels.
type record struct {
	labels, squares, baselineSquares float64
	intervals, covered               float64
	completeLabels, completeSquares  float64 // of the predictions that had every input
}

func (r *record) add(p *Prediction, y float64) {
	const keep = 1 - 1.0/recordLabels
	y = p.period.near(y, p.Value)
	baseline := p.period.near(p.Baseline, y)
	r.labels = keep*r.labels + 1
	r.squares = keep*r.squares + (y-p.Value)*(y-p.Value)
	r.baselineSquares = keep*r.baselineSquares + (y-baseline)*(y-baseline)
	if !p.filled {
		r.completeLabels, r.completeSquares = keep*r.completeLabels+1, keep*r.completeSquares+(y-p.Value)*(y-p.Value)
	}
	if p.Ready {
		r.intervals = keep*r.intervals + 1
		if r.covered *= keep; p.Score(y) <= 1 {
			r.covered++
		}
	}
}

// complete returns the RMS error with every input, or NaN.
func (r *record) complete() float64 { return math.Sqrt(r.completeSquares / r.completeLabels) }

func (r *record) code(c *state.Codec) {
	r.codeFirst(c)
	c.Float(&r.completeLabels, &r.completeSquares)
}

// codeFirst is all that state version 1 had.
func (r *record) codeFirst(c *state.Codec) {
	c.Float(&r.labels, &r.squares, &r.baselineSquares, &r.intervals, &r.covered)
}
