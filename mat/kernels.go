package mat

import "math"

// These are the inner loops in portable Go, and the definition of what their
// assembly twins do. The twins check nothing, so callers must keep to the
// lengths stated here. Each loop holds at most 15 values, which is what the
// floating-point registers of 32-bit ARM and amd64 have room for.

// solvePanelGo is one panel of forward substitution. It sets y to D⁻¹(y − Bx),
// where the panel is B followed by the lower triangular tile D. The length of x
// is a multiple of eight.
func solvePanelGo(y *column, panel []column, x []float64) {
	d := tileAt(panel, len(x))
	panel = panel[:len(x)]
	y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
	for j, s := range x {
		c := &panel[j]
		y0, y1, y2, y3 = y0-c[0]*s, y1-c[1]*s, y2-c[2]*s, y3-c[3]*s
		y4, y5, y6, y7 = y4-c[4]*s, y5-c[5]*s, y6-c[6]*s, y7-c[7]*s
	}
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
// The assembly needs a length that is a multiple of eight.
func planGo(rotations []rotation, v []float64, t float64) float64 {
	scale := 1 / math.Sqrt(t)
	rotations = rotations[:len(v)]
	for j := range v {
		rotations[j], t, scale = next(v[j], t, scale)
	}
	return t
}

// carryGo rotates two rows that lie outside the factor, and returns their last w.
func carryGo(rotations []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64) {
	c0, c1 = c0[:len(rotations)], c1[:len(rotations)]
	for j, r := range rotations {
		c0[j], w0 = r.apply(c0[j], w0)
		c1[j], w1 = r.apply(c1[j], w1)
	}
	return w0, w1
}

// sweepGo applies a rotation to each column in turn, starting from a copy of w.
// The panel is not empty.
func sweepGo(panel []column, rotations []rotation, w *column) {
	sweepFrom(panel, rotations, w, 0, 1)
}

// sweepBackGo is sweepGo from the last column to the first, with w zero.
func sweepBackGo(panel []column, rotations []rotation) {
	sweepFrom(panel, rotations, &column{}, len(panel)-1, -1)
}

func sweepFrom(panel []column, rotations []rotation, w *column, j, step int) {
	rotations = rotations[:len(panel)]
	w0, w1, w2, w3, w4, w5, w6, w7 := w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
	for ; uint(j) < uint(len(panel)); j += step {
		c, r := &panel[j], rotations[j]
		c[0], w0 = r.apply(c[0], w0)
		c[1], w1 = r.apply(c[1], w1)
		c[2], w2 = r.apply(c[2], w2)
		c[3], w3 = r.apply(c[3], w3)
		c[4], w4 = r.apply(c[4], w4)
		c[5], w5 = r.apply(c[5], w5)
		c[6], w6 = r.apply(c[6], w6)
		c[7], w7 = r.apply(c[7], w7)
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
	b = b[:len(a)]
	for j := range t {
		y := &t[j]
		y0, y1, y2, y3, y4, y5, y6, y7 := y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
		for k := range a {
			c, s := &a[k], b[k][j]
			y0, y1, y2, y3 = y0-c[0]*s, y1-c[1]*s, y2-c[2]*s, y3-c[3]*s
			y4, y5, y6, y7 = y4-c[4]*s, y5-c[5]*s, y6-c[6]*s, y7-c[7]*s
		}
		y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0, y1, y2, y3, y4, y5, y6, y7
	}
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
