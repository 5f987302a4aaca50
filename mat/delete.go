package mat

import "math"

// Delete removes row and column i from A, in O(n²).
//
// Without its row and column i, L is the factor of what remains less xxᵀ, where
// x is the column that was cut. An update by x puts that back.
func (c *Cholesky) Delete(i int) {
	within(i, c.size)
	c.update(c.cut(i), i)
}

// DeleteCoupled removes row and column i from A, where L is the basis in which
// a Gaussian over weights is expressed, in O(n²).
//
// The weights have the precision P = RRᵀ and the mean P⁻¹b. Each of c0 and c1 is
// R⁻¹b for one b (see [Cholesky.UpdateSolved]). Deleting finds the rotation Q
// that turns L without its row i into [L′ 0], so the last rotated weight no
// longer counts, and it is marginalised out:
//
//	QᵀPQ = [P₁ p]    Qᵀb = [b₁]    P′ = P₁ − ppᵀ/π
//	       [pᵀ π]          [β ]    b′ = b₁ − pβ/π
//
// L times the weights thus keeps its mean LR⁻ᵀc and its covariance LP⁻¹Lᵀ, but
// for entry i. All have size n before the call and n−1 after it; the last
// entries of c0 and c1 become zero.
func (c *Cholesky) DeleteCoupled(i int, precision *Cholesky, c0, c1 []float64) {
	need(precision.size, c.size)
	need(len(c0), c.size)
	need(len(c1), c.size)
	c.Delete(i)
	n := c.size

	// R becomes QᵀR: the rotations of L's columns act on R's rows, with row i in
	// the part of w. What is left of that row is the lost weight's, and goes last.
	lost := c.x[:padded(n+1)]
	clear(lost)
	precision.Row(lost, i)
	lostDiagonal := lost[i]
	lost[i] = 0
	extra := precision.cut(i)
	precision.rotateRows(c.rotations, lost, i)
	lostDiagonal = carryRow(c.rotations[i:], extra[i:], lostDiagonal)

	// Column i is still left over. Folding it in restores the triangle, and takes
	// R to RG and c to Gᵀc for a rotation G, which changes neither P nor b.
	scale := 1 / math.Sqrt(precision.update(extra, i))
	rotations := precision.rotations[:n]
	lostDiagonal = carryRow(rotations[i:], lost[i:n], lostDiagonal)
	w0, w1 := carry(rotations[i:], c0[i:], c1[i:], pull(c0, i), pull(c1, i))

	// The Schur complement P′, with c rotated alike so that R′c′ = b′.
	rotations = precision.marginalize(lost[:n], scale*lostDiagonal)
	w0, w1 = -scale*w0, -scale*w1
	for k := range rotations {
		r, j := &rotations[k], n-1-k
		c0[j], w0 = r.apply(c0[j], w0)
		c1[j], w1 = r.apply(c1[j], w1)
	}
}

// carryRow rotates a row that lies outside the factor, and returns its last w.
func carryRow(rotations []rotation, row []float64, w float64) float64 {
	for j := range row {
		row[j], w = rotations[j].apply(row[j], w)
	}
	return w
}

// pull removes x[i] and returns it. A zero fills the end.
func pull(x []float64, i int) float64 {
	value := x[i]
	copy(x[i:], x[i+1:])
	x[len(x)-1] = 0
	return value
}

// rotateRows applies rotations[first:] to the rows of L from first on, with the
// extra row w. It overwrites the other rotations of the panels it touches.
func (c *Cholesky) rotateRows(rotations []rotation, w []float64, first int) {
	for i := panelTop(first); i < first; i++ {
		rotations[i] = rotation{keep: 1}
	}
	leaveOut(rotations, c.size)
	for top := panelTop(first); top < c.size; top += lanes {
		sweepRows(c.l.panel(top), (*[lanes]rotation)(rotations[top:]), w)
	}
}

// cut removes row and column i from L. It returns what the column held in the
// remaining rows, in c.x.
func (c *Cholesky) cut(i int) []float64 {
	n, first := c.size, panelTop(i)
	clear(c.x[:n])
	// The last row has nothing below it to move.
	for top := first; top < n && i < n-1; top += lanes {
		panel := c.l.panel(top)
		*(*column)(c.x[top:]) = panel[i]
		if top == first {
			cutFirstPanel(panel, i)
		} else {
			// One number back is a row up, and nine are a column left as well.
			f := floats(panel)
			copy(f[:i*lanes], f[1:])
			copy(f[i*lanes:], f[(i+1)*lanes+1:])
			panel[len(panel)-1] = column{}
		}
		if top+lanes < n {
			below := c.l.panel(top + lanes)
			raiseRow(panel[:i], below)
			raiseRow(panel[i:], below[i+1:])
		}
	}
	pull(c.x[:n], i)
	c.size--
	c.l.pad(c.size)
	return c.x[:c.size]
}

// cutFirstPanel is cut for the panel that holds row i, whose earlier rows stay.
func cutFirstPanel(panel []column, i int) {
	copy(panel[i:], panel[i+1:])
	panel[len(panel)-1] = column{}
	for lane := uint(i) % lanes; lane < lanes-1; lane++ {
		for j := range panel {
			panel[j][lane] = panel[j][lane+1]
		}
	}
}

// raiseRow copies the first row of the panel below to the last row of a panel.
func raiseRow(panel, below []column) {
	below = below[:len(panel)]
	for j := range panel {
		panel[j][lanes-1] = below[j][0]
	}
}
