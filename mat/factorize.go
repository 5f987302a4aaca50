package mat

import "math"

// Factorize makes c the factor of the square matrix a, in n³/6 multiply-adds.
// Only the lower triangle of a matters. After an error the factor is empty.
func (c *Cholesky) Factorize(a *Dense) error {
	n := a.rows
	need(a.cols, n)
	within(n, c.capacity+1)
	c.size = 0
	for top := 0; top < n; top += lanes {
		panel := c.l.panel(top)
		for j := range min(top+lanes, n) {
			value := *(*column)(a.data[j*a.stride+top:])
			panel[j] = value
		}
	}
	if err := c.l.factorize(n); err != nil {
		return err
	}
	c.size = n
	return nil
}

// factorize replaces the lower triangle of an n×n matrix by its factor.
//
// With L₁ the factor so far, the next panel [A₂₁ A₂₂] becomes [B D], where
// B = A₂₁L₁⁻ᵀ and DDᵀ = A₂₂ − BBᵀ.
func (t triangle) factorize(n int) error {
	t.pad(n)
	for top := 0; top < n; top += lanes {
		panel := t.panel(top)
		left, diagonal := panel[:top], tileAt(panel, top)
		t.solveRows(left, 0)
		subProduct(diagonal, left, left)
		if !diagonal.factorize() {
			return ErrNotPositiveDefinite
		}
	}
	return nil
}

// factorize replaces a tile's lower triangle by its factor, if it has one.
func (t *tile) factorize() bool {
	for j := range t {
		c := &t[j]
		pivot := c[j]
		if !positive(pivot) {
			return false
		}
		// The next pivot waits for this division, but not for the root.
		inverse := 1 / pivot
		for k := j + 1; k < lanes; k++ {
			factor, target := c[k]*inverse, &t[k]
			for i := k; i < lanes; i++ {
				target[i] -= factor * c[i]
			}
		}
		root := math.Sqrt(pivot)
		c[j] = root
		for i := j + 1; i < lanes; i++ {
			c[i] *= root * inverse
		}
	}
	t.clearUpper()
	return true
}

// solveRows sets each of a panel's eight rows x to L⁻¹x. The rows are zero
// before column first, a multiple of eight, and the panel starts there.
func (t triangle) solveRows(rows []column, first int) {
	for j := 0; j < len(rows); j += lanes {
		l, x := t.panel(first + j)[first:], tileAt(rows, j)
		subProduct(x, rows[:j], l)
		solveTile(x, tileAt(l, j))
	}
}

// square replaces L by the lower triangle of scale·LLᵀ + shift·I. It needs a
// spare panel of full width.
func (t triangle) square(n int, scale, shift float64, spare []column) {
	// From the bottom up, since a panel of the product needs only those above.
	for top := padded(n) - lanes; top >= 0; top -= lanes {
		panel := t.panel(top)
		scaled := spare[:len(panel)]
		setScaled(scaled, -scale, panel)
		var diagonal tile
		diagonal.addDiagonal(shift)
		subProduct(&diagonal, scaled, panel)
		*tileAt(panel, top) = diagonal
		clear(panel[:top])
		for j := 0; j < top; j += lanes {
			subProduct(tileAt(panel, j), scaled[:j+lanes], t.panel(j))
		}
	}
}

// setScaled sets dst to a·src.
func setScaled(dst []column, a float64, src []column) {
	clear(dst)
	Axpy(floats(dst), a, floats(src))
}
