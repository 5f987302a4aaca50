package committee

import "github.com/inkling-edge/inkling/ink/state"

const (
	sharesMemory = 1 - 1.0/5000
	mostTerms    = 7
)

// shares fit y ≈ Σ share·term by least squares, with each share from 0 to a limit.
type shares struct {
	of, aims [mostTerms]float64
	products [mostTerms][mostTerms]float64
}

func (s *shares) sum(terms []float64) (sum float64) {
	for i, term := range terms {
		sum += s.of[i] * term
	}
	return sum
}

// learn makes one sweep of coordinate descent a label, which keeps up with the normal equations.
func (s *shares) learn(terms []float64, y, weight, shrinkage, limit float64) {
	for i, term := range terms {
		s.aims[i] = sharesMemory*s.aims[i] + weight*term*y
		rest := s.aims[i]
		for j, other := range terms {
			if s.products[i][j] = sharesMemory*s.products[i][j] + weight*term*other; j != i {
				rest -= s.products[i][j] * s.of[j]
			}
		}
		if s.of[i] = 0; rest > 0 && s.products[i][i] > 0 {
			s.of[i] = min(rest/(shrinkage*s.products[i][i]), limit)
		}
	}
}

func (s *shares) code(c *state.Codec, terms int) {
	c.Floats(s.of[:terms], s.aims[:terms])
	for i := range terms {
		c.Floats(s.products[i][:terms])
	}
}
