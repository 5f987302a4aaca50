package paper

import (
	"errors"
	"math"
)

// Settings are the parameters that the paper's algorithms and theorems share.
type Settings struct {
	Gamma   float64 // γ, the regularisation of scores and approximation; the theorems assume γ > 1
	Epsilon float64 // ε, the accuracy
	Delta   float64 // δ, the chance that a guarantee fails
	Budget  int64   // q̄, or Batch-Exact's number of draws m
	Seed    uint64
}

// Validate reports every parameter that is out of range. Each message starts with the parameter's name.
func (s Settings) Validate() error {
	var faults []error
	require := func(ok bool, fault string) {
		if !ok {
			faults = append(faults, errors.New(fault))
		}
	}
	require(s.Gamma >= 1e-6 && s.Gamma <= 1e9, "gamma must be from 1e-6 to 1e9")
	require(s.Epsilon > 0 && s.Epsilon < 1, "epsilon must lie between 0 and 1, both excluded")
	require(s.Delta > 0 && s.Delta < 1, "delta must lie between 0 and 1, both excluded")
	require(s.Budget >= 1, "budget must be at least 1")
	return errors.Join(faults...)
}

// Bound returns γ/(1−ε), the most that ‖K−K̃‖₂ may be under Eq. 11.
func (s Settings) Bound() float64 { return s.Gamma / (1 - s.Epsilon) }

// alpha is the factor by which Lemma 2 may underestimate a score.
func (s Settings) alpha() float64 { return (2 - s.Epsilon) / (1 - s.Epsilon) }

// beta is the factor by which Lemma 3 may overestimate d_eff, given λ_max(K).
func (s Settings) beta(largest float64) float64 {
	return s.alpha() * s.alpha() * (1 + largest/s.Gamma)
}

// batchBudget is the number of draws that Proposition 1 asks for.
func (s Settings) batchBudget(t int, deff float64) float64 {
	return math.Ceil(2 * deff / (s.Epsilon * s.Epsilon) * math.Log(float64(t)/s.Delta))
}

// sequentialBudget is the q̄ that Theorems 1 and 2 ask for.
func (s Settings) sequentialBudget(t int, deff, alphaBeta float64) float64 {
	return math.Ceil(28 * alphaBeta * deff / (s.Epsilon * s.Epsilon) * math.Log(4*float64(t)/s.Delta))
}
