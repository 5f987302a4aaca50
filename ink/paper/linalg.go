package paper

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/inkling-edge/inkling/mat"
)

const floatBytes = 8

// symmetric is a symmetric matrix that can grow by bordering. Row i stops at the diagonal.
type symmetric [][]float64

// mulVec sets dst to the product of the matrix and x.
func (a symmetric) mulVec(dst, x []float64) {
	for i, row := range a {
		dst[i] = mat.Dot(row, x[:i+1])
		mat.Axpy(dst[:i], x[i], row[:i])
	}
}

// addOuter adds scale·xxᵀ.
func (a symmetric) addOuter(scale float64, x []float64) {
	for i, row := range a {
		mat.Axpy(row, scale*x[i], x[:i+1])
	}
}

// without deletes row and column i, in place.
func (a symmetric) without(i int) symmetric {
	a = slices.Delete(a, i, i+1)
	for j := i; j < len(a); j++ {
		a[j] = slices.Delete(a[j], i, i+1)
	}
	return a
}

// factorize returns the Cholesky factor of the n×n matrix with these entries, asked for with j ≤ i.
func factorize(n int, entry func(i, j int) float64) (*mat.Cholesky, error) {
	a := mat.NewDense(n, n)
	for j := range n {
		column := a.Col(j)
		for i := j; i < n; i++ {
			column[i] = entry(i, j)
		}
	}
	factor := mat.NewCholesky(n)
	return factor, factor.Factorize(a)
}

// solve sets x to A⁻¹x, given the factor of A.
func solve(factor *mat.Cholesky, x []float64) {
	factor.Solve(x)
	factor.SolveTransposed(x)
}

// onDiagonal returns the entry (i, j) of value·I.
func onDiagonal(i, j int, value float64) float64 {
	if i == j {
		return value
	}
	return 0
}

// spectralNorm returns the largest eigenvalue of a positive semidefinite n×n
// matrix, by Lanczos iteration with full reorthogonalisation.
func spectralNorm(n int, mulVec func(dst, x []float64)) float64 {
	const maxSteps, lookBack, settled = 300, 4, 1e-11
	random := rand.New(rand.NewPCG(1, 1))
	next := make([]float64, n)
	for i := range next {
		next[i] = random.NormFloat64()
	}
	var basis [][]float64
	var diagonal, coupling, estimates []float64
	estimate := 0.0
	for k := range min(n, maxSteps) {
		length := math.Sqrt(mat.Dot(next, next))
		if length <= settled*estimate {
			break // the space is invariant, so the estimate is exact
		}
		q := make([]float64, n)
		mat.Axpy(q, 1/length, next)
		mulVec(next, q)
		basis, diagonal, coupling = append(basis, q), append(diagonal, mat.Dot(next, q)), append(coupling, length)
		for range 2 { // one pass leaves rounding errors that grow
			for _, b := range basis {
				mat.Axpy(next, -mat.Dot(next, b), b)
			}
		}
		estimate = largestOfTridiagonal(diagonal, coupling[1:])
		if estimates = append(estimates, estimate); k >= lookBack && estimate-estimates[k-lookBack] <= settled*estimate {
			break
		}
	}
	return estimate
}

// largestOfTridiagonal returns the largest eigenvalue, or zero if that is more,
// by bisection: x is above them all exactly when xI − T has positive pivots.
func largestOfTridiagonal(diagonal, coupling []float64) float64 {
	low, high := 0.0, max(slices.Max(diagonal), 0)
	if len(coupling) > 0 {
		high += 2 * slices.Max(coupling)
	}
	for range 60 {
		x := (low + high) / 2
		pivot := x - diagonal[0]
		for i := 0; i < len(coupling) && pivot > 0; i++ {
			pivot = x - diagonal[i+1] - coupling[i]*coupling[i]/pivot
		}
		if pivot > 0 {
			high = x
		} else {
			low = x
		}
	}
	return high
}
