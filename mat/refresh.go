package mat

// Shift adds delta·I to A, in n³/3 multiply-adds. After an error the factor is
// unchanged.
func (c *Cholesky) Shift(delta float64, w *Workspace) error {
	n := w.width(c.size)
	copy(w.half, c.l[:triangleColumns(n)])
	w.half.square(n, 1, delta, w.rows)
	return c.adopt(w.half)
}

// adopt factorizes the lower triangle of a matrix of c's size and, if that
// succeeds, makes the result c's own.
func (c *Cholesky) adopt(a triangle) error {
	if err := a.factorize(c.size); err != nil {
		return err
	}
	copy(c.l, a[:triangleColumns(c.size)])
	return nil
}

// Relax sets A⁻¹ to keep·A⁻¹ + add·I, in n³/2 multiply-adds. Neither number may
// be negative, nor both zero. After an error the factor is unchanged.
func (c *Cholesky) Relax(keep, add float64, w *Workspace) error {
	// The new A is L(keep·I + add·LᵀL)⁻¹Lᵀ, so with an upper triangular U for
	// which UUᵀ = keep·I + add·LᵀL, the new factor is LU⁻ᵀ. Nothing is inverted
	// or subtracted. With the coordinates reversed, U is an ordinary factor.
	n, u := w.width(c.size), w.half
	u.setFlipped(c.l, n)
	u.square(n, add, keep, w.rows)
	if err := u.factorize(n); err != nil {
		return err
	}
	for top := 0; top < n; top += lanes {
		panel := c.l.panel(top)
		rows := w.rows[:len(panel)]
		copyReversed(rows, panel)
		u.solveRows(rows, n-len(rows))
		copyReversed(panel, rows)
		tileAt(panel, top).clearUpper()
	}
	c.l.pad(c.size)
	return nil
}

// setFlipped sets t to the transpose of l with the order of its n coordinates
// reversed, which is lower triangular again.
func (t triangle) setFlipped(l triangle, n int) {
	for top := 0; top < n; top += lanes {
		panel := t.panel(top)
		for left := 0; left <= top; left += lanes {
			d, s := tileAt(panel, left), tileAt(l.panel(n-lanes-left), n-lanes-top)
			for j := range d {
				c, i := &d[j], lanes-1-j
				c[0], c[1], c[2], c[3] = s[7][i], s[6][i], s[5][i], s[4][i]
				c[4], c[5], c[6], c[7] = s[3][i], s[2][i], s[1][i], s[0][i]
			}
		}
	}
}

// copyReversed copies a panel's columns in reverse order.
func copyReversed(dst, src []column) {
	for j, value := range src {
		dst[len(src)-1-j] = value
	}
}

// Rebase moves the part of A that exceeds ridge·I from one basis to another:
// with M = from⁻¹·to, it sets A − ridge·I to Mᵀ(A − ridge·I)M, in n³
// multiply-adds. After an error the factor is unchanged.
func (c *Cholesky) Rebase(from, to *Cholesky, ridge float64, w *Workspace) error {
	need(from.size, c.size)
	need(to.size, c.size)
	n := w.width(c.size)
	// Mᵀ is upper triangular, so its panels fit in a triangle's, bottom up.
	// Each starts at its diagonal.
	mt := func(top int) []column { return w.half.panel(n - lanes - top) }
	s := func(top int) []column { return w.full[top/lanes*n:][:n] }

	for top := 0; top < n; top += lanes {
		for j := top; j < n; j += lanes {
			tileAt(mt(top), j-top).setTransposed(tileAt(to.l.panel(j), top))
		}
		from.l.solveRows(mt(top), top)

		// S = ridge·I − A, in full.
		clear(s(top))
		tileAt(s(top), top).addDiagonal(ridge)
		for j := 0; j <= top; j += lanes {
			subProduct(tileAt(s(top), j), c.l.panel(top)[:j+lanes], c.l.panel(j))
			if j < top {
				tileAt(s(j), top).setTransposed(tileAt(s(top), j))
			}
		}
	}

	// MᵀSM replaces the lower triangle of S, eight columns at a time: later
	// ones do not depend on them.
	for left := 0; left < n; left += lanes {
		rows := w.rows[:n]
		clear(rows)
		for j := left; j < n; j += lanes {
			subProduct(tileAt(rows, j), mt(left), s(j)[left:])
		}
		for top := left; top < n; top += lanes {
			*tileAt(s(top), left) = tile{}
			subProduct(tileAt(s(top), left), mt(top), rows[top:])
		}
	}

	// The new A is ridge·I − MᵀSM.
	for top := 0; top < n; top += lanes {
		panel := w.half.panel(top)
		setScaled(panel, -1, s(top)[:len(panel)])
		tileAt(panel, top).addDiagonal(ridge)
	}
	return c.adopt(w.half)
}

// RowLeverages sets dst[i] to bᵀA⁻¹b = ‖L⁻¹b‖², where b is row i of basis, in
// n³/2 multiply-adds.
func (c *Cholesky) RowLeverages(dst []float64, basis *Cholesky, w *Workspace) {
	need(len(dst), c.size)
	need(basis.size, c.size)
	rows := w.rows[:w.width(c.size)]
	for top := 0; top < c.size; top += lanes {
		clear(rows[copy(rows, basis.l.panel(top)):])
		c.l.solveRows(rows, 0)
		squaredNorms(dst[top:], rows)
	}
}

// InverseDiagonal sets dst to the diagonal of A⁻¹, in n³/6 multiply-adds.
// Entry i is ‖L⁻¹eᵢ‖².
func (c *Cholesky) InverseDiagonal(dst []float64, w *Workspace) {
	need(len(dst), c.size)
	n := w.width(c.size)
	for top := 0; top < n; top += lanes {
		rows := w.rows[:n-top]
		clear(rows)
		*tileAt(rows, 0) = identity
		c.l.solveRows(rows, top)
		squaredNorms(dst[top:], rows)
	}
}

// squaredNorms writes the squared norms of a panel's rows, as many as fit in dst.
func squaredNorms(dst []float64, rows []column) {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for j := range rows {
		c := &rows[j]
		s0, s1, s2, s3 = s0+c[0]*c[0], s1+c[1]*c[1], s2+c[2]*c[2], s3+c[3]*c[3]
		s4, s5, s6, s7 = s4+c[4]*c[4], s5+c[5]*c[5], s6+c[6]*c[6], s7+c[7]*c[7]
	}
	copy(dst, []float64{s0, s1, s2, s3, s4, s5, s6, s7})
}
