package paper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// An Oracle is the (α, β)-oracle of Definition 2.
type Oracle interface {
	// Scores is called once for each sample, with its column and the dictionary
	// as it stood before. It returns the scores of the dictionary's columns and
	// then of the new one, each at most α times too low, and d_eff, at most β
	// times too high. It must neither keep nor change its arguments.
	Scores(dictionary []Column, column []float64) (scores []float64, deff float64, err error)
}

// A Breakdown reports estimates that no kernel matrix could have. With
// INK-Estimate it means that the dictionary had stopped meeting Eq. 11, on which
// Lemmas 2 and 3 rest: the budget is too small.
type Breakdown struct {
	Step   int // from 1
	Reason string
}

func (b *Breakdown) Error() string { return fmt.Sprintf("broke down at step %d: %s", b.Step, b.Reason) }

// A Sampler keeps a random dictionary of kernel columns in a single pass, in O(t·q̄) memory.
type Sampler struct {
	settings   Settings
	oracle     Oracle
	random     *rand.Rand
	dictionary []Column
	tickets    []ticket // one for each column of the dictionary
	samples    int
	deff       float64
	err        error
}

// A ticket is a column's state in Shrink-Expand.
type ticket struct {
	probability float64 // p̃, which never rises
	draw        float64 // u, uniform in (0, 1]
}

// NewInkOracle returns Algorithm 2. The settings must pass [Settings.Validate].
func NewInkOracle(s Settings, oracle Oracle) *Sampler {
	return &Sampler{settings: s, oracle: oracle, random: newRandom(s.Seed, streamShrink)}
}

// NewInkEstimate returns Algorithm 3: INK-Oracle with the estimators of Lemmas 2 and 3.
func NewInkEstimate(s Settings) *Sampler { return NewInkOracle(s, &estimator{settings: s}) }

// Add takes the next sample's column. An error, such as a [*Breakdown], is
// final: the dictionary is emptied, and later calls return the same error.
func (s *Sampler) Add(column []float64) error { return s.add(column, 1-s.random.Float64()) }

func (s *Sampler) add(column []float64, draw float64) error {
	if s.err != nil {
		return s.err
	}
	if len(column) != s.samples+1 {
		panic("paper: a column needs an entry for each sample, its own included")
	}
	scores, deff, err := s.oracle.Scores(s.dictionary, column)
	if err == nil {
		err = checkEstimates(len(column), scores, deff)
	}
	if err != nil {
		s.err, s.dictionary, s.tickets, s.deff = err, nil, nil, math.NaN()
		return err
	}
	for i := range s.dictionary {
		c := &s.dictionary[i]
		c.Values = append(c.Values, column[c.Index])
	}
	s.dictionary = append(s.dictionary, Column{s.samples, 1, slices.Clone(column)})
	s.tickets = append(s.tickets, ticket{1, draw})
	s.samples, s.deff = s.samples+1, deff
	s.shrinkExpand(scores)
	return nil
}

func checkEstimates(step int, scores []float64, deff float64) error {
	if least := slices.Min(scores); !(least >= 0) {
		return &Breakdown{step, fmt.Sprintf("a leverage score went negative (%.3g)", least)}
	}
	if !(deff >= 0) || math.IsInf(deff, 0) {
		return &Breakdown{step, fmt.Sprintf("the effective dimension became %.3g", deff)}
	}
	return nil
}

// shrinkExpand is Subroutine 2, after line 6 of Algorithm 2. Expand is Shrink
// applied to the new column, which is last and starts with b = 1.
func (s *Sampler) shrinkExpand(scores []float64) {
	kept := 0
	for i, c := range s.dictionary {
		t := s.tickets[i]
		t.probability = min(t.probability, scores[i]/max(s.deff, math.SmallestNonzeroFloat64))
		if c.Weight = t.weight(s.settings.Budget); c.Weight > 0 {
			s.dictionary[kept], s.tickets[kept] = c, t
			kept++
		}
	}
	s.dictionary = slices.Delete(s.dictionary, kept, len(s.dictionary))
	s.tickets = s.tickets[:kept]
}

// weight returns the integer weight b, or zero for a column that is dropped.
//
// The printed loop raises b until b·p̃ > 1/q̄, surviving each rise with the chance
// b/(b+1). Those chances multiply to 1/b, so the column's one draw decides every
// trial that it will face: it survives while u·b ≤ 1.
func (t ticket) weight(budget int64) float64 {
	b := math.Floor(1/(float64(budget)*t.probability)) + 1
	if t.draw*b > 1 {
		return 0
	}
	return b
}

// Dictionary returns the columns kept, Q_t in number. They are valid until the next Add.
func (s *Sampler) Dictionary() []Column { return s.dictionary }

// EffectiveDimension returns the oracle's latest estimate of d_eff, or NaN after an error.
func (s *Sampler) EffectiveDimension() float64 { return s.deff }

// Approximation returns K̃ for the samples so far, or the error that stopped the sampler.
func (s *Sampler) Approximation() (*Nystrom, error) {
	if s.err != nil {
		return nil, s.err
	}
	return NewNystrom(s.samples, s.dictionary, s.settings.Gamma)
}
