package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// recordLabels is about how many of the latest labels a Summary speaks of.
const recordLabels = 1000

// A Summary says how a committee is doing.
type Summary struct {
	Samples            int64   // labels learnt
	Sizes              []int   // of each learner's dictionary
	EffectiveDimension float64 // of the first learner
	BudgetTooSmall     bool    // a larger one would probably be put to use
	Repairs            int64   // times that a factor lost definiteness and was rebuilt
	Resets             int64   // times that the labels left their level for good, or proved wild, and all was dropped
	Rollbacks          int64   // times that a passing fault was unlearnt
	Ready              bool

	// Root mean square errors and the interval's coverage, over about the
	// last thousand labels. They are NaN while there are none.
	Error, BaselineError, Coverage float64

	// Deprecated: Cramped is the earlier name of BudgetTooSmall.
	Cramped bool
}

// Summary describes c. It takes O(Budget³).
func (c *Committee) Summary() Summary {
	r := c.record
	s := Summary{
		Samples: c.group.Samples(), EffectiveDimension: c.group.Members[0].EffectiveDimension(), Ready: c.finisher.interval.ready(),
		Error: math.Sqrt(r.squares / r.labels), BaselineError: math.Sqrt(r.baselineSquares / r.labels),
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

// Recoveries returns a Summary's Resets and Rollbacks, at no cost.
func (c *Committee) Recoveries() (resets, rollbacks int64) { return c.group.Resets, c.group.Rollbacks }

// Size returns the number of samples in the first learner's dictionary.
func (c *Committee) Size() int { return c.group.Members[0].Size() }

// record holds discounted sums over the labels.
type record struct {
	labels, squares, baselineSquares float64
	intervals, covered               float64
}

func (r *record) add(p *Prediction, y float64) {
	const keep = 1 - 1.0/recordLabels
	r.labels = keep*r.labels + 1
	r.squares = keep*r.squares + (y-p.Value)*(y-p.Value)
	r.baselineSquares = keep*r.baselineSquares + (y-p.Baseline)*(y-p.Baseline)
	if p.Ready {
		r.intervals = keep*r.intervals + 1
		if r.covered *= keep; math.Abs(y-p.Value) <= p.HalfWidth {
			r.covered++
		}
	}
}

func (r *record) code(c *state.Codec) {
	c.Float(&r.labels, &r.squares, &r.baselineSquares, &r.intervals, &r.covered)
}
