package mat

import "math"

// Dense is a matrix of fixed shape, stored column by column.
type Dense struct {
	data       []float64
	rows, cols int
	stride     int // rows, in whole panels
}

// NewDense returns a matrix of zeros.
func NewDense(rows, cols int) *Dense {
	within(rows, math.MaxInt)
	within(cols, math.MaxInt)
	return &Dense{data: make([]float64, padded(rows)*cols), rows: rows, cols: cols, stride: padded(rows)}
}

// DenseBytes returns the size of the array that [NewDense] allocates.
func DenseBytes(rows, cols int) int { return padded(rows) * cols * floatBytes }

// Col returns column j. It is a view: writing to it changes the matrix.
func (d *Dense) Col(j int) []float64 {
	within(j, d.cols)
	return d.data[j*d.stride:][:d.rows:d.rows]
}

// At returns the entry in row i and column j.
func (d *Dense) At(i, j int) float64 { return d.Col(j)[i] }

// Set changes the entry in row i and column j.
func (d *Dense) Set(i, j int, value float64) { d.Col(j)[i] = value }

// AddMulVec adds to dst the product of x and the matrix's leading block of
// len(dst) rows and len(x) columns.
func (d *Dense) AddMulVec(dst, x []float64) {
	within(len(dst), d.rows+1)
	within(len(x), d.cols+1)
	if len(x) == 0 {
		return
	}
	whole := panelTop(len(dst))
	addMulVec(dst[:whole], d.data, d.stride, x)
	if whole < len(dst) {
		var rest column
		copy(rest[:], dst[whole:])
		addMulVec(rest[:], d.data[whole:], d.stride, x)
		copy(dst[whole:], rest[:])
	}
}
