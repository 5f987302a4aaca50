package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

// A regression is ridge regression with forgetting. Each coefficient's ridge is
// its feature's mean square times a number of labels, so features need no scaling.
type regression struct {
	keep, ridge        float64
	labels             float64
	products           []float64 // Σxxᵀ: the lower triangle, row by row
	aims, coefficients []float64
	reach              []float64 // beyond which a feature is clipped
}

func newRegression(features int, keep, ridge float64) regression {
	vector := func() []float64 { return make([]float64, features) }
	return regression{keep, ridge, 0, make([]float64, features*(features+1)/2), vector(), vector(), vector()}
}

// at returns the fit. A feature that has so far been next to nothing may have any coefficient, hence the clipping.
func (r *regression) at(x []float64) (sum float64) {
	for i, coefficient := range r.coefficients {
		value := x[i]
		if math.Abs(value) > r.reach[i] {
			value = math.Copysign(r.reach[i], value)
		}
		sum += coefficient * value
	}
	return sum
}

func (r *regression) add(x []float64, y float64) {
	r.labels = r.keep*r.labels + 1
	rest := r.products
	for i, value := range x {
		for j, other := range x[:i+1] {
			rest[j] = r.keep*rest[j] + value*other
		}
		rest, r.aims[i] = rest[i+1:], r.keep*r.aims[i]+value*y
	}
}

// solve brings the coefficients up to date, in the scratch space given.
func (r *regression) solve(factor *mat.Cholesky, column []float64) {
	const tiny = 1e-200 // for a feature that has only been 0
	share := r.ridge / r.labels
	share *= 1 + 10*share // a few days fit many things by chance
	factor.Reset()
	rest := r.products
	for i := range r.aims {
		column, rest = append(column[:0], rest[:i+1]...), rest[i+1:]
		r.reach[i] = 6 * math.Sqrt(column[i]/r.labels)
		if column[i] = column[i]*(1+share) + tiny; factor.Append(column) != nil {
			return
		}
	}
	column = append(column[:0], r.aims...)
	factor.Solve(column)
	if factor.SolveTransposed(column); !math.IsNaN(mat.Dot(column, column) * 0) {
		copy(r.coefficients, column)
	}
}

// inherit takes what old has seen of the first n features.
func (r *regression) inherit(old *regression, n int) {
	r.labels = old.labels
	copy(r.products, old.products[:n*(n+1)/2])
	copy(r.aims, old.aims[:n])
}

func (r *regression) reset() {
	r.labels = 0
	clear(r.products)
	clear(r.aims)
	clear(r.coefficients)
}

func (r *regression) code(c *state.Codec) {
	c.Float(&r.labels)
	c.Floats(r.products, r.aims, r.coefficients, r.reach)
}
