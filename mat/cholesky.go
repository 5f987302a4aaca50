package mat

import (
	"errors"
	"math"
)

// ErrNotPositiveDefinite reports a matrix that has no Cholesky factor, or that
// holds a NaN or an infinity.
var ErrNotPositiveDefinite = errors.New("mat: matrix is not positive definite")

// Cholesky is the lower triangular factor L of a positive definite matrix
// A = LLᵀ, whose size n may vary up to a fixed capacity. Vector arguments have
// length n unless a method says otherwise.
//
// Methods that leave the factor as it is may run concurrently.
type Cholesky struct {
	l        triangle
	size     int
	capacity int

	// Scratch space: nothing in it outlives a call.
	rotations []rotation
	x, v      []float64
}

// NewCholesky returns an empty factor with room for capacity rows.
func NewCholesky(capacity int) *Cholesky {
	within(capacity, math.MaxInt)
	return &Cholesky{
		l:         make(triangle, triangleColumns(capacity)),
		capacity:  capacity,
		rotations: make([]rotation, padded(capacity)),
		x:         make([]float64, padded(capacity)),
		v:         make([]float64, padded(capacity)),
	}
}

// CholeskyBytes returns the size of the arrays that [NewCholesky] allocates.
func CholeskyBytes(capacity int) int {
	return triangleColumns(capacity)*columnBytes + padded(capacity)*(rotationBytes+2*floatBytes)
}

// Size returns the number of rows in use.
func (c *Cholesky) Size() int { return c.size }

// Reset empties the factor.
func (c *Cholesky) Reset() { c.size = 0 }

// At returns the entry of L in row i and column j.
func (c *Cholesky) At(i, j int) float64 {
	within(i, c.size)
	within(j, c.size)
	if j > i {
		return 0
	}
	return c.l.panel(panelTop(i))[j][uint(i)%lanes]
}

// Row copies row i of L, up to and including the diagonal, to dst[:i+1].
func (c *Cholesky) Row(dst []float64, i int) {
	within(i, c.size)
	within(i, len(dst))
	panel := c.l.panel(panelTop(i))
	for j := range dst[:i+1] {
		dst[j] = panel[j][uint(i)%lanes]
	}
}

// Append gives A one more row and column, in O(n²). The new column has n+1
// entries and ends with the diagonal. After an error the factor is unchanged.
func (c *Cholesky) Append(column []float64) error {
	n := c.size
	within(n, c.capacity)
	need(len(column), n+1)
	row := c.v[:n]
	copy(row, column)
	c.Solve(row)
	pivot := column[n] - Dot(row, row)
	if !positive(pivot) {
		return ErrNotPositiveDefinite
	}
	c.AppendRow(row, math.Sqrt(pivot))
	return nil
}

// AppendRow gives L the last row (row, diagonal), in O(n). The diagonal must be
// positive.
func (c *Cholesky) AppendRow(row []float64, diagonal float64) {
	n := c.size
	within(n, c.capacity)
	need(len(row), n)
	panel, lane := c.l.panel(panelTop(n)), uint(n)%lanes
	if lane == 0 {
		clear(panel)
		*tileAt(panel, n) = identity
	}
	for j, value := range row {
		panel[j][lane] = value
	}
	panel[n][lane] = diagonal
	c.size++
}

// positive reports whether a pivot is usable, which NaN and infinity are not.
func positive(pivot float64) bool { return pivot > 0 && pivot <= math.MaxFloat64 }
