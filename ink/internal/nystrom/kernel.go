package nystrom

import (
	"math"

	"github.com/inkling-edge/inkling/mat"
)

// A Kernel compares two placed samples s and s′ of d inputs. With ℓ the
// bandwidth, r² is ‖s−s′‖²/(ℓ²d).
type Kernel int

const (
	GaussianLinear Kernel = iota // 1 + s·s′/d + exp(−r²/2)
	Gaussian                     // exp(−r²/2)
	Matern                       // (1 + √5·r + 5r²/3)·exp(−√5·r)
	Linear                       // 1 + s·s′/d
)

// points holds the atoms' placed coordinates, a row (s, 1, ‖s‖²) for each, so
// that distances and dot products are both one matrix-vector product.
type points struct {
	kernel    Kernel
	inputs    int
	sharpness float64 // 1/(ℓ²d)
	rows      *mat.Dense
	query     []float64
}

func newPoints(c Config) points {
	return points{
		kernel:    c.Kernel,
		inputs:    c.Inputs,
		sharpness: 1 / (c.Bandwidth * c.Bandwidth * float64(c.Inputs)),
		rows:      mat.NewDense(c.Budget+1, c.Inputs+2),
		query:     make([]float64, c.Inputs+2),
	}
}

func (p *points) set(i int, s []float64) {
	for j, value := range s {
		p.rows.Set(i, j, value)
	}
	p.rows.Set(i, p.inputs, 1)
	p.rows.Set(i, p.inputs+1, mat.Dot(s, s))
}

func (p *points) get(dst []float64, i int) {
	for j := range dst {
		dst[j] = p.rows.At(i, j)
	}
}

// remove closes the gap left by row i of m.
func (p *points) remove(i, m int) {
	for j := range p.query {
		removeAt(p.rows.Col(j)[:m], i)
	}
}

// row writes k(s, atom) for the first len(dst) atoms, and returns k(s, s).
func (p *points) row(dst, s []float64) (self float64) {
	norm := mat.Dot(s, s)
	clear(dst)
	if p.kernel != Linear {
		p.radial(dst, s, norm)
		self = 1
	}
	if p.kernel == GaussianLinear || p.kernel == Linear {
		share := 1 / float64(p.inputs)
		for j, value := range s {
			p.query[j] = share * value
		}
		p.query[p.inputs] = 1
		p.rows.AddMulVec(dst, p.query[:p.inputs+1])
		self += 1 + share*norm
	}
	return self
}

// radial writes the part of the kernel that depends on distance into a zeroed dst.
func (p *points) radial(dst, s []float64, norm float64) {
	for j, value := range s {
		p.query[j] = p.sharpness * value
	}
	p.query[p.inputs], p.query[p.inputs+1] = -p.sharpness*norm/2, -p.sharpness/2
	p.rows.AddMulVec(dst, p.query) // −r²/2
	if p.kernel != Matern {
		mat.Exp(dst)
		return
	}
	for i, exponent := range dst {
		r := math.Sqrt(max(-10*exponent, 0))
		dst[i] = (1 + r + r*r/3) * math.Exp(-r)
	}
}

// gradient writes the slope at s of Σ α_i·k(s, atom i), for the GaussianLinear kernel.
func (p *points) gradient(dst, s, alpha, scratch []float64) {
	clear(scratch)
	p.radial(scratch, s, mat.Dot(s, s))
	pull, share := 0.0, 1/float64(p.inputs)
	for i, a := range alpha {
		weight := a * scratch[i] * p.sharpness
		pull += weight
		scratch[i] = weight + a*share
	}
	for j := range dst {
		dst[j] = mat.Dot(p.rows.Col(j)[:len(alpha)], scratch) - pull*s[j]
	}
}

func removeAt[T any](values []T, i int) []T {
	copy(values[i:], values[i+1:])
	return values[:len(values)-1]
}
