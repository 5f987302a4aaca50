package mat

import "math"

// These are the inner loops in portable Go, and the definition of what their
// assembly twins do. Those check nothing, so callers must keep to the
// lengths stated here.
//
// The hot ones take a panel four rows at a time. With eight running values the
// compiler runs out of registers on 32-bit ARM and amd64, and four are enough to
// hide the latency of an addition.

// quad is four rows of four columns of a panel: column j starts at j·lanes.
type quad [3*lanes + 4]float64

// quadAt returns the quad that starts at column j, in a panel seen as numbers.
func quadAt(f []float64, j int) *quad { return (*quad)(f[j*lanes : j*lanes+len(quad{})]) }

// subHalf subtracts from y four rows of a panel times x, whose length is a
// multiple of four.
func subHalf(y *[4]float64, rows, x []float64) {
	y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
	for j := 0; j < len(x)-3; j += 4 {
		q, s := quadAt(rows, j), (*[4]float64)(x[j:j+4])
		s0, s1, s2, s3 := s[0], s[1], s[2], s[3]
		y0, y1, y2, y3 = y0-q[0]*s0, y1-q[1]*s0, y2-q[2]*s0, y3-q[3]*s0
		y0, y1, y2, y3 = y0-q[8]*s1, y1-q[9]*s1, y2-q[10]*s1, y3-q[11]*s1
		y0, y1, y2, y3 = y0-q[16]*s2, y1-q[17]*s2, y2-q[18]*s2, y3-q[19]*s2
		y0, y1, y2, y3 = y0-q[24]*s3, y1-q[25]*s3, y2-q[26]*s3, y3-q[27]*s3
	}
	y[0], y[1], y[2], y[3] = y0, y1, y2, y3
}

// solvePanelsGo is forward substitution for the unknowns y, in the panels that
// follow those of the solved ones, x. Both lengths are multiples of eight. There
// is at least one panel, and if there are more, x is empty.
func solvePanelsGo(y []float64, panels []column, x []float64) {
	for top := 0; top < len(y); top += lanes {
		solvePanel((*column)(y[top:]), panels, x)
		panels, x = panels[len(x)+lanes:], y[:top+lanes]
	}
}

// solvePanel sets y to D⁻¹(y − Bx), where the panel is B followed by the lower
// triangular tile D.
func solvePanel(y *column, panel []column, x []float64) {
	if len(x) > 0 {
		rows := floats(panel)
		subHalf((*[4]float64)(y[:]), rows, x)
		subHalf((*[4]float64)(y[4:]), rows[4:], x)
	}
	d := tileAt(panel, len(x))
	y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
	// Multiplying by reciprocals keeps the divisions off the dependency chain.
	y0 *= 1 / d[0][0]
	y1 = (y1 - d[0][1]*y0) * (1 / d[1][1])
	y2 = (y2 - d[0][2]*y0 - d[1][2]*y1) * (1 / d[2][2])
	y3 = (y3 - d[0][3]*y0 - d[1][3]*y1 - d[2][3]*y2) * (1 / d[3][3])
	y4 = (y4 - d[0][4]*y0 - d[1][4]*y1 - d[2][4]*y2 - d[3][4]*y3) * (1 / d[4][4])
	y5 = (y5 - d[0][5]*y0 - d[1][5]*y1 - d[2][5]*y2 - d[3][5]*y3 - d[4][5]*y4) * (1 / d[5][5])
	y6 = (y6 - d[0][6]*y0 - d[1][6]*y1 - d[2][6]*y2 - d[3][6]*y3 - d[4][6]*y4 - d[5][6]*y5) * (1 / d[6][6])
	y7 = (y7 - d[0][7]*y0 - d[1][7]*y1 - d[2][7]*y2 - d[3][7]*y3 - d[4][7]*y4 - d[5][7]*y5 - d[6][7]*y6) * (1 / d[7][7])
	y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0, y1, y2, y3, y4, y5, y6, y7
}

// subDotsGo subtracts from each x[j] the inner product of y and column j. The
// length of x is a multiple of eight.
func subDotsGo(x []float64, panel []column, y *column) {
	panel = panel[:len(x)]
	y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
	for j := range x {
		c := &panel[j]
		x[j] -= (c[0]*y0 + c[2]*y2 + c[4]*y4 + c[6]*y6) + (c[1]*y1 + c[3]*y3 + c[5]*y5 + c[7]*y7)
	}
}

// planGo fills rotations for v, given t before them, and returns t after them.
// The length of v is a multiple of eight.
func planGo(rotations []rotation, v []float64, t float64) float64 {
	scale := 1 / math.Sqrt(t)
	rotations = rotations[:len(v)]
	for j, value := range v {
		nextT := t + value*value
		nextScale := 1 / math.Sqrt(nextT)
		both := scale * nextScale
		r := &rotations[j]
		r.keep, r.take, r.v = t*both, value*both, value
		t, scale = nextT, nextScale
	}
	return t
}

// carryGo rotates two rows that lie outside the factor, and returns their last w.
func carryGo(rotations []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64) {
	c0, c1 = c0[:len(rotations)], c1[:len(rotations)]
	for j := range rotations {
		keep, take, v := rotations[j].keep, rotations[j].take, rotations[j].v
		c0[j], w0 = rotate(keep, take, v, c0[j], w0)
		c1[j], w1 = rotate(keep, take, v, c1[j], w1)
	}
	return w0, w1
}

// sweepGo applies a rotation to each column in turn, with the extra column w.
// The panel's length is a multiple of eight, and not zero.
func sweepGo(panel []column, rotations []rotation, w *column) {
	rows := floats(panel)
	sweepHalf(rows, rotations[:len(panel)], (*[4]float64)(w[:]))
	sweepHalf(rows[4:], rotations[:len(panel)], (*[4]float64)(w[4:]))
}

// sweepHalf is sweepGo for four rows.
func sweepHalf(rows []float64, rotations []rotation, w *[4]float64) {
	w0, w1, w2, w3 := w[0], w[1], w[2], w[3]
	for j := 0; j < len(rotations)-3; j += 4 {
		q, r := quadAt(rows, j), (*[4]rotation)(rotations[j:j+4])
		keep, take, v := r[0].keep, r[0].take, r[0].v
		q[0], w0 = rotate(keep, take, v, q[0], w0)
		q[1], w1 = rotate(keep, take, v, q[1], w1)
		q[2], w2 = rotate(keep, take, v, q[2], w2)
		q[3], w3 = rotate(keep, take, v, q[3], w3)
		keep, take, v = r[1].keep, r[1].take, r[1].v
		q[8], w0 = rotate(keep, take, v, q[8], w0)
		q[9], w1 = rotate(keep, take, v, q[9], w1)
		q[10], w2 = rotate(keep, take, v, q[10], w2)
		q[11], w3 = rotate(keep, take, v, q[11], w3)
		keep, take, v = r[2].keep, r[2].take, r[2].v
		q[16], w0 = rotate(keep, take, v, q[16], w0)
		q[17], w1 = rotate(keep, take, v, q[17], w1)
		q[18], w2 = rotate(keep, take, v, q[18], w2)
		q[19], w3 = rotate(keep, take, v, q[19], w3)
		keep, take, v = r[3].keep, r[3].take, r[3].v
		q[24], w0 = rotate(keep, take, v, q[24], w0)
		q[25], w1 = rotate(keep, take, v, q[25], w1)
		q[26], w2 = rotate(keep, take, v, q[26], w2)
		q[27], w3 = rotate(keep, take, v, q[27], w3)
	}
	w[0], w[1], w[2], w[3] = w0, w1, w2, w3
}

// sweepBackGo is sweepGo from the last column to the first, with w zero. The
// rotations still go from first to last.
func sweepBackGo(panel []column, rotations []rotation) {
	rotations = rotations[:len(panel)]
	for half := 0; half <= 4; half += 4 {
		var w0, w1, w2, w3 float64
		for j := range rotations {
			c := (*[4]float64)(panel[len(panel)-1-j][half:])
			keep, take, v := rotations[j].keep, rotations[j].take, rotations[j].v
			c[0], w0 = rotate(keep, take, v, c[0], w0)
			c[1], w1 = rotate(keep, take, v, c[1], w1)
			c[2], w2 = rotate(keep, take, v, c[2], w2)
			c[3], w3 = rotate(keep, take, v, c[3], w3)
		}
	}
}

// sweepRowsGo applies a rotation to each row in turn, with the extra row w. The
// panel's length is a multiple of eight.
func sweepRowsGo(panel []column, r *[lanes]rotation, w []float64) {
	w = w[:len(panel)]
	for j, s := range w {
		c := &panel[j]
		c[0], s = r[0].apply(c[0], s)
		c[1], s = r[1].apply(c[1], s)
		c[2], s = r[2].apply(c[2], s)
		c[3], s = r[3].apply(c[3], s)
		c[4], s = r[4].apply(c[4], s)
		c[5], s = r[5].apply(c[5], s)
		c[6], s = r[6].apply(c[6], s)
		c[7], w[j] = r[7].apply(c[7], s)
	}
}

// subProductGo subtracts abᵀ from t. Only len(a) columns of b count, and that is
// a multiple of eight.
func subProductGo(t *tile, a, b []column) {
	if len(a) == 0 {
		return
	}
	rows, others := floats(a), floats(b)
	for j := range t {
		subProductHalf((*[4]float64)(t[j][:]), rows, others[j:], len(a))
		subProductHalf((*[4]float64)(t[j][4:]), rows[4:], others[j:], len(a))
	}
}

// subProductHalf is subHalf for an x that is n entries of a row of a panel.
func subProductHalf(y *[4]float64, rows, x []float64, n int) {
	y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
	for at := uint(0); at < uint(n)*lanes; at += 4 * lanes {
		q, s := (*quad)(rows[at:at+uint(len(quad{}))]), (*[3*lanes + 1]float64)(x[at:at+3*lanes+1])
		y0, y1, y2, y3 = y0-q[0]*s[0], y1-q[1]*s[0], y2-q[2]*s[0], y3-q[3]*s[0]
		y0, y1, y2, y3 = y0-q[8]*s[8], y1-q[9]*s[8], y2-q[10]*s[8], y3-q[11]*s[8]
		y0, y1, y2, y3 = y0-q[16]*s[16], y1-q[17]*s[16], y2-q[18]*s[16], y3-q[19]*s[16]
		y0, y1, y2, y3 = y0-q[24]*s[24], y1-q[25]*s[24], y2-q[26]*s[24], y3-q[27]*s[24]
	}
	y[0], y[1], y[2], y[3] = y0, y1, y2, y3
}

// solveTileGo sets t to tL⁻ᵀ, for a lower triangular L.
func solveTileGo(t, l *tile) {
	for j := range t {
		y := &t[j]
		y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
		for k := range j {
			c, s := &t[k], l[k][j]
			y0, y1, y2, y3 = y0-c[0]*s, y1-c[1]*s, y2-c[2]*s, y3-c[3]*s
			y4, y5, y6, y7 = y4-c[4]*s, y5-c[5]*s, y6-c[6]*s, y7-c[7]*s
		}
		s := 1 / l[j][j]
		y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0*s, y1*s, y2*s, y3*s, y4*s, y5*s, y6*s, y7*s
	}
}

// addMulVecGo adds Ax to dst, where the columns of A start stride apart in a.
// The length of dst is a multiple of eight, and x is not empty.
func addMulVecGo(dst, a []float64, stride int, x []float64) {
	for top := 0; top < len(dst); top += lanes {
		y, at := (*column)(dst[top:]), top
		y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
		for _, s := range x {
			c := (*column)(a[at : at+lanes])
			y0, y1, y2, y3 = y0+c[0]*s, y1+c[1]*s, y2+c[2]*s, y3+c[3]*s
			y4, y5, y6, y7 = y4+c[4]*s, y5+c[5]*s, y6+c[6]*s, y7+c[7]*s
			at += stride
		}
		y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0, y1, y2, y3, y4, y5, y6, y7
	}
}

// dotGo returns the inner product of x, whose length is a multiple of eight,
// and as much of y.
func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for top := 0; top < len(x); top += lanes {
		a, b := (*column)(x[top:top+lanes]), (*column)(y[top:top+lanes])
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
		s0, s1, s2, s3 = s0+a[4]*b[4], s1+a[5]*b[5], s2+a[6]*b[6], s3+a[7]*b[7]
	}
	return (s0 + s1) + (s2 + s3)
}
