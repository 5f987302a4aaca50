// Package shares fits a few non-negative coefficients, at next to no cost a label.
package shares

import "github.com/inkling-edge/inkling/ink/state"

const (
	Memory    = 1 - 1.0/5000 // the discount on the past, per label
	MostTerms = 7
)

// Shares fit y ≈ Σ share·term by least squares, with each share from 0 to a limit.
type Shares struct {
	of, aims [MostTerms]float64
	products [MostTerms][MostTerms]float64
}

// Sum returns the fit at these terms.
func (s *Shares) Sum(terms []float64) (sum float64) {
	for i, term := range terms {
		sum += s.of[i] * term
	}
	return sum
}

// Learn makes one sweep of coordinate descent a label, which keeps up with the normal equations.
func (s *Shares) Learn(terms []float64, y, weight, shrinkage, limit float64) {
	for i, term := range terms {
		s.aims[i] = Memory*s.aims[i] + weight*term*y
		rest := s.aims[i]
		for j, other := range terms {
			if s.products[i][j] = Memory*s.products[i][j] + weight*term*other; j != i {
				rest -= s.products[i][j] * s.of[j]
			}
		}
		if s.of[i] = 0; rest > 0 && s.products[i][i] > 0 {
			s.of[i] = min(rest/(shrinkage*s.products[i][i]), limit)
		}
	}
}

// Code saves or loads s.
func (s *Shares) Code(c *state.Codec, terms int) {
	c.Floats(s.of[:terms], s.aims[:terms])
	for i := range terms {
		c.Floats(s.products[i][:terms])
	}
}
