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
// waits for the matrix.
type rotation struct{ keep, take, v float64 }

const rotationBytes = 3 * floatBytes

// next returns the rotation for v, given t and 1/√t before it, and both after.
func next(v, t, scale float64) (r rotation, nextT, nextScale float64) {
	nextT = t + v*v
	nextScale = 1 / math.Sqrt(nextT)
	both := scale * nextScale
	return rotation{keep: t * both, take: v * both, v: v}, nextT, nextScale
}

// apply rotates one pair of entries.
func (r rotation) apply(l, w float64) (float64, float64) {
	return r.keep*l + r.take*w, w - r.v*l
}

// planAll fills rotations for v, and returns the last t.
func planAll(rotations []rotation, v []float64) float64 {
	whole := panelTop(len(v))
	t := plan(rotations, v[:whole], 1)
	if whole < len(v) {
		t = planGo(rotations[whole:], v[whole:], t)
	}
	return t
}

// Update adds xxᵀ to A, in O(n²). It leaves x as it is.
func (c *Cholesky) Update(x []float64) {
	need(len(x), c.size)
	c.update(x, 0)
}

// update is Update for an x that is zero before row first. It leaves the
// rotations in c.rotations[first:], and returns the last t.
func (c *Cholesky) update(x []float64, first int) float64 {
	v := c.v[:c.size]
	copy(v, x)
	c.l.solve(v, first)
	t := planAll(c.rotations[first:], v[first:])
	c.fold(x, first)
	return t
}

// UpdateSolved adds xxᵀ to A for a caller who already has v = L⁻¹x, in O(n²).
//
// It also carries two right-hand sides that are kept in solved form, c = L⁻¹b:
// b₀ gains y0·x and b₁ gains y1·x.
func (c *Cholesky) UpdateSolved(x, v, c0, c1 []float64, y0, y1 float64) {
	n := c.size
	need(len(x), n)
	need(len(v), n)
	need(len(c0), n)
	need(len(c1), n)
	planAll(c.rotations, v)
	carry(c.rotations[:n], c0, c1, y0, y1)
	c.fold(x, 0)
}

// fold applies c.rotations, from column first on, to L and the extra column x.
// The last panel goes first, because a solve has just left it in the cache.
func (c *Cholesky) fold(x []float64, first int) {
	if first == c.size {
		return
	}
	for top := padded(c.size) - lanes; top >= panelTop(first); top -= lanes {
		var last column
		w := &last
		if top+lanes <= len(x) {
			w = (*column)(x[top:])
		} else {
			copy(last[:], x[top:])
		}
		panel, end := c.l.panel(top), min(top+lanes, c.size)
		sweep(panel[first:end], c.rotations[first:end], w)
		tileAt(panel, top).clearUpper() // zero but for rounding
	}
}

// Downdate subtracts xxᵀ from A, in O(n²). It leaves x as it is, and after an
// error the factor too.
func (c *Cholesky) Downdate(x []float64) error {
	v := c.v[:c.size]
	need(len(x), len(v))
	copy(v, x)
	c.Solve(v)
	rest := 1 - Dot(v, v)
	if !positive(rest) {
		return ErrNotPositiveDefinite
	}
	c.marginalize(v, math.Sqrt(rest))
	return nil
}

// marginalize imagines (row, diagonal) as one more row of L, and replaces A by
// the Schur complement of that coordinate. The rotations that empty the row run
// from its last column to its first, and are left in c.rotations.
func (c *Cholesky) marginalize(row []float64, diagonal float64) {
	t, scale, inverse := 1.0, 1.0, 1/diagonal
	rotations := c.rotations[:len(row)]
	for j := len(row) - 1; j >= 0; j-- {
		rotations[j], t, scale = next(row[j]*inverse, t, scale)
	}
	for top := padded(c.size) - lanes; top >= 0; top -= lanes {
		end := min(top+lanes, c.size)
		sweepBack(c.l.panel(top)[:end], rotations[:end])
	}
}
