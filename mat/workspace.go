package mat

import "math"

// Workspace is the scratch space of the O(n³) operations. One serves any number
// of factors up to its capacity, one call at a time.
type Workspace struct {
	capacity int
	full     []column // a square matrix
	half     triangle
	rows     []column // one panel
	matrix   Dense    // a view of full
}

// NewWorkspace returns scratch space for factors of up to capacity rows.
func NewWorkspace(capacity int) *Workspace {
	within(capacity, math.MaxInt)
	n := padded(capacity)
	return &Workspace{
		capacity: capacity,
		full:     make([]column, n/lanes*n),
		half:     make(triangle, triangleColumns(n)),
		rows:     make([]column, n),
	}
}

// WorkspaceBytes returns the size of the arrays that [NewWorkspace] allocates.
func WorkspaceBytes(capacity int) int {
	n := padded(capacity)
	return (n/lanes*n + triangleColumns(n) + n) * columnBytes
}

// Matrix returns an n×n matrix of arbitrary contents, to be filled for
// [Cholesky.Factorize]. It is valid until the workspace is next used.
func (w *Workspace) Matrix(n int) *Dense {
	w.matrix = Dense{data: floats(w.full), rows: n, cols: n, stride: w.width(n)}
	return &w.matrix
}

// width checks that n rows fit, and returns n in whole panels.
func (w *Workspace) width(n int) int {
	within(n, w.capacity+1)
	return padded(n)
}
