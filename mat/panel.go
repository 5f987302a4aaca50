package mat

import "unsafe"

// A matrix is cut into panels of eight rows, and each panel is stored column
// by column. Eight running values then stay in registers while a kernel streams
// through one contiguous panel, a cache line at a time, and the same layout is
// what a blocked product wants, so nothing is ever repacked.
const lanes = 8

type (
	// column is one column of a panel.
	column [lanes]float64
	// tile is a square block: tile[j][i] is row i of column j.
	tile [lanes]column
)

const (
	floatBytes  = 8
	columnBytes = lanes * floatBytes
)

var identity = tile{{0: 1}, {1: 1}, {2: 1}, {3: 1}, {4: 1}, {5: 1}, {6: 1}, {7: 1}}

// padded rounds n up to whole panels.
func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// panelTop returns the first row of the panel that holds row i.
func panelTop(i int) int { return i &^ (lanes - 1) }

// floats views columns as the numbers in them.
func floats(columns []column) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(columns))), len(columns)*lanes)
}

// tileAt returns the block of a panel that starts at column j.
func tileAt(panel []column, j int) *tile { return (*tile)(panel[j:]) }

// clearUpper zeroes the entries above the diagonal.
func (t *tile) clearUpper() {
	t[1][0] = 0
	*(*[2]float64)(t[2][:]) = [2]float64{}
	*(*[3]float64)(t[3][:]) = [3]float64{}
	*(*[4]float64)(t[4][:]) = [4]float64{}
	*(*[5]float64)(t[5][:]) = [5]float64{}
	*(*[6]float64)(t[6][:]) = [6]float64{}
	*(*[7]float64)(t[7][:]) = [7]float64{}
}

// setTransposed sets t to the transpose of another tile.
func (t *tile) setTransposed(s *tile) {
	for j := range t {
		c := &t[j]
		c[0], c[1], c[2], c[3] = s[0][j], s[1][j], s[2][j], s[3][j]
		c[4], c[5], c[6], c[7] = s[4][j], s[5][j], s[6][j], s[7][j]
	}
}

// addDiagonal adds delta·I.
func (t *tile) addDiagonal(delta float64) {
	for j := range t {
		t[j][j] += delta
	}
}

// triangle is a lower triangular matrix: each panel stops after its diagonal
// tile. The entries above the diagonal are zero, and rows past the matrix's
// size continue the identity, so kernels need no edge cases.
type triangle []column

// triangleColumns returns the length of a triangle of n rows.
func triangleColumns(n int) int {
	panels := padded(n) / lanes
	return panels * (panels + 1) * (lanes / 2)
}

// panel returns the panel whose first row is top.
func (t triangle) panel(top int) []column {
	start := int(uint(top) / lanes * uint(top+lanes) / 2)
	return t[start : start+top+lanes]
}

// pad makes the rest of the last panel, from row n on, continue the identity.
func (t triangle) pad(n int) {
	for i := n; i < padded(n); i++ {
		panel, lane := t.panel(panelTop(i)), uint(i)%lanes
		for j := range panel {
			panel[j][lane] = 0
		}
		panel[i][lane] = 1
	}
}

// need panics unless a length is what the operation requires.
func need(got, want int) {
	if got != want {
		panic("mat: dimension mismatch")
	}
}

// within panics unless 0 ≤ i < n.
func within(i, n int) {
	if uint(i) >= uint(n) {
		panic("mat: index or size out of range")
	}
}
