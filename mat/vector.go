package mat

// Instructions names the vector instructions in use: "avx2+fma", "neon" or "none".
func Instructions() string { return instructions() }

// Dot returns the inner product of two vectors of the same length.
func Dot(x, y []float64) float64 {
	need(len(y), len(x))
	whole := panelTop(len(x))
	sum := dot(x[:whole], y)
	for i := whole; i < len(x); i++ {
		sum += x[i] * y[i]
	}
	return sum
}

// Axpy adds a·x to dst, which has the same length.
func Axpy(dst []float64, a float64, x []float64) {
	need(len(x), len(dst))
	whole := panelTop(len(x))
	addMulVec(dst[:whole], x, 0, []float64{a})
	for i := whole; i < len(x); i++ {
		dst[i] += a * x[i]
	}
}

// Exp replaces each entry by its exponential, with a relative error below
// 10⁻¹⁵ from −300 to 709. Below that range it gives zero, so that products of
// its results are not subnormal, which is slow on many processors. Above it,
// results may overflow to +Inf a little early. NaN stays NaN.
func Exp(x []float64) {
	whole := panelTop(len(x))
	exp(x[:whole])
	if whole < len(x) {
		var rest column
		copy(rest[:], x[whole:])
		exp(rest[:])
		copy(x[whole:], rest[:])
	}
}
