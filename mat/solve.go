package mat

// Solve sets x to L⁻¹x, in O(n²).
func (c *Cholesky) Solve(x []float64) {
	need(len(x), c.size)
	whole := panelTop(len(x))
	if whole > 0 {
		solvePanels(x[:whole], c.l, nil)
	}
	if whole < len(x) {
		var rest column
		copy(rest[:], x[whole:])
		solvePanels(rest[:], c.l.panel(whole), x[:whole])
		copy(x[whole:], rest[:])
	}
}

// SolveTransposed sets x to L⁻ᵀx, in O(n²).
func (c *Cholesky) SolveTransposed(x []float64) {
	need(len(x), c.size)
	top := panelTop(len(x))
	if top < len(x) {
		var y column
		copy(y[:], x[top:])
		c.l.eliminate(x[:top], &y)
		copy(x[top:], y[:])
	}
	for top -= lanes; top >= 0; top -= lanes {
		c.l.eliminate(x[:top], (*column)(x[top:]))
	}
}

// eliminate is one panel of back substitution: it solves for y, the eight
// unknowns that follow x, and removes their part from x. For the panel [B D],
// that is y = D⁻ᵀy and then x −= Bᵀy.
func (t triangle) eliminate(x []float64, y *column) {
	panel := t.panel(len(x))
	d := tileAt(panel, len(x))
	// Multiplying by reciprocals keeps the divisions off the dependency chain.
	y7 := y[7] * (1 / d[7][7])
	y6 := (y[6] - d[6][7]*y7) * (1 / d[6][6])
	y5 := (y[5] - d[5][7]*y7 - d[5][6]*y6) * (1 / d[5][5])
	y4 := (y[4] - d[4][7]*y7 - d[4][6]*y6 - d[4][5]*y5) * (1 / d[4][4])
	y3 := (y[3] - d[3][7]*y7 - d[3][6]*y6 - d[3][5]*y5 - d[3][4]*y4) * (1 / d[3][3])
	y2 := (y[2] - d[2][7]*y7 - d[2][6]*y6 - d[2][5]*y5 - d[2][4]*y4 - d[2][3]*y3) * (1 / d[2][2])
	y1 := (y[1] - d[1][7]*y7 - d[1][6]*y6 - d[1][5]*y5 - d[1][4]*y4 - d[1][3]*y3 - d[1][2]*y2) * (1 / d[1][1])
	y0 := (y[0] - d[0][7]*y7 - d[0][6]*y6 - d[0][5]*y5 - d[0][4]*y4 - d[0][3]*y3 - d[0][2]*y2 - d[0][1]*y1) * (1 / d[0][0])
	y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0, y1, y2, y3, y4, y5, y6, y7
	subDots(x, panel, y)
}

// Mul sets x to Lx, in O(n²).
func (c *Cholesky) Mul(x []float64) {
	need(len(x), c.size)
	for top := padded(len(x)) - lanes; top >= 0; top -= lanes {
		var y column
		addMulVec(y[:], floats(c.l.panel(top)), lanes, x[:min(top+lanes, len(x))])
		copy(x[top:], y[:])
	}
}

// MulTransposed sets x to Lᵀx, in O(n²).
func (c *Cholesky) MulTransposed(x []float64) {
	need(len(x), c.size)
	for top := 0; top < len(x); top += lanes {
		var negated, y column
		for i, value := range x[top:min(top+lanes, len(x))] {
			negated[i] = -value
		}
		panel := c.l.panel(top)
		subDots(x[:top], panel, &negated)
		subDots(y[:], panel[top:], &negated)
		copy(x[top:], y[:])
	}
}
