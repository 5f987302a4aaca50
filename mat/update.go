package mat

import "math"

// A rotation is one Givens rotation of a run that folds an extra column w into
// the columns l of a factor, one after another:
//
//	l, w = keep·l + take·w, w − v·l
//
// Here v = L⁻¹w, and w is left too large by the factor √t, where
// t = 1 + v₁² + … sums over the rotations so far. That saves a multiplication
// an entry, and since every t is known beforehand, no square root or division
// waits for the matrix. With t before a rotation and t′ = t + v² after it,
//
//	keep = √(t/t′),  take = v/√(t·t′)
type rotation struct{ keep, take, v float64 }

const rotationBytes = 3 * floatBytes

// rotate applies a rotation to one pair of entries. It takes the fields one by
// one because on 32-bit processors a struct this large is copied through memory.
func rotate(keep, take, v, l, w float64) (float64, float64) {
	return keep*l + take*w, w - v*l
}

// apply is rotate for loops that use a rotation once or twice.
func (r *rotation) apply(l, w float64) (float64, float64) {
	return rotate(r.keep, r.take, r.v, l, w)
}

// leaveOut makes the rotations from first to the next multiple of eight do nothing.
func leaveOut(rotations []rotation, first int) {
	for j := first; j < padded(first); j++ {
		rotations[j] = rotation{keep: 1}
	}
}

// Update adds xxᵀ to A, in O(n²). It leaves x as it is. An x that is not
// finite, or for which xᵀA⁻¹x overflows, fills the factor with NaN.
func (c *Cholesky) Update(x []float64) {
	need(len(x), c.size)
	c.update(x, 0)
}

// update is Update for an x that is zero before row first. It leaves the
// rotations in c.rotations[first:], overwrites c.x, and returns the last t.
//
// The rotations turn [L x] into [L′ 0], so L′L′ᵀ = LLᵀ + xxᵀ, and the last t is
// 1 + xᵀA⁻¹x. What a rotation does to w is a step of forward substitution,
// so one pass over L both finds v and uses it.
func (c *Cholesky) update(x []float64, first int) float64 {
	first = panelTop(first)
	v, w, t := zeroPadded(c.v, x), (*column)(nil), 1.0
	var diagonal *tile
	for top := first; top < c.size; top += lanes {
		panel, rest := c.l.panel(top), (*column)(v[top:top+lanes])
		if top > first {
			sweep(panel[first:top], c.rotations[first:], rest)
		}
		nextW := (*column)(c.x[top : top+lanes])
		*nextW = *rest
		solvePanels(rest[:], panel[top:], nil)
		// The tile before this one goes now, while the solve's long chain runs.
		if top > first {
			diagonal.sweep(c.rotations[top-lanes:], w)
		}
		t = plan(c.rotations[top:], rest[:], t)
		diagonal, w = tileAt(panel, top), nextW
	}
	if diagonal != nil {
		leaveOut(c.rotations, c.size)
		diagonal.sweep(c.rotations[len(v)-lanes:], w)
	}
	return t
}

// sweep rotates a tile on the diagonal.
func (t *tile) sweep(rotations []rotation, w *column) {
	sweep(t[:], rotations, w)
	t.clearUpper() // zero but for rounding
}

// UpdateSolved adds xxᵀ to A for a caller who already has v = L⁻¹x, in O(n²).
//
// It also carries two right-hand sides that are kept in solved form, c = L⁻¹b:
// b₀ gains y0·x and b₁ gains y1·x. Each [cᵀ y] is rotated as one more row of
// [L x], which gives L′c′ = Lc + y·x.
func (c *Cholesky) UpdateSolved(x, v, c0, c1 []float64, y0, y1 float64) {
	n := c.size
	need(len(x), n)
	need(len(v), n)
	need(len(c0), n)
	need(len(c1), n)
	w, rotations := zeroPadded(c.x, x), c.rotations
	plan(rotations, zeroPadded(c.v, v), 1)
	leaveOut(rotations, n)
	carry(rotations[:n], c0, c1, y0, y1)
	// The last panel goes first, because the solve has just left it in the cache.
	rest := c.l[:triangleColumns(n)]
	for ; len(w) >= lanes; w = w[:len(w)-lanes] {
		panel := rest[len(rest)-len(w):]
		sweep(panel, rotations, (*column)(w[len(w)-lanes:]))
		tileAt(panel, len(w)-lanes).clearUpper() // zero but for rounding
		rest = rest[:len(rest)-len(w)]
	}
}

// zeroPadded copies x to scratch, and fills up the last eight with zeros.
func zeroPadded(scratch, x []float64) []float64 {
	scratch = scratch[:padded(len(x))]
	clear(scratch[copy(scratch, x):])
	return scratch
}

// Downdate subtracts xxᵀ from A, in O(n²). It leaves x as it is, and after an
// error the factor too.
func (c *Cholesky) Downdate(x []float64) error {
	v := c.v[:c.size]
	need(len(x), len(v))
	copy(v, x)
	c.Solve(v)
	// With v = L⁻¹x, the row (v, √(1 − vᵀv)) extends L to the factor of
	// [A x; xᵀ 1], whose Schur complement is A − xxᵀ.
	rest := 1 - Dot(v, v)
	if !positive(rest) {
		return ErrNotPositiveDefinite
	}
	c.marginalize(v, math.Sqrt(rest))
	return nil
}

// marginalize imagines (row, diagonal) as one more row of L, and replaces A by
// the Schur complement of that coordinate:
//
//	A − ppᵀ/π,  where p = L·row and π = rowᵀrow + diagonal²
//
// The rotations that empty the row run from its last column to its first. It
// returns them in that order.
func (c *Cholesky) marginalize(row []float64, diagonal float64) []rotation {
	n := padded(c.size)
	v, inverse := c.x[:n], 1/diagonal
	clear(v[:n-len(row)])
	for j, value := range row {
		v[n-1-j] = value * inverse
	}
	plan(c.rotations, v, 1)
	for top := n - lanes; top >= 0; top -= lanes {
		sweepBack(c.l.panel(top), c.rotations[n-lanes-top:])
	}
	return c.rotations[n-len(row) : n]
}
