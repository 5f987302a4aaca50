//go:build !purego && (amd64 || arm64)

package mat

import "math"

// Each routine does what its twin, the same name with Go appended, does.

//go:noescape
func solvePanels(y []float64, panels []column, x []float64)

//go:noescape
func subDots(x []float64, panel []column, y *column)

//go:noescape
func plan(rotations []rotation, v []float64, t float64) float64

//go:noescape
func carry(rotations []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64)

//go:noescape
func sweep(panel []column, rotations []rotation, w *column)

//go:noescape
func sweepBack(panel []column, rotations []rotation)

//go:noescape
func sweepRows(panel []column, rotations *[lanes]rotation, w []float64)

//go:noescape
func subProduct(t *tile, a, b []column)

//go:noescape
func solveTile(t, l *tile)

//go:noescape
func addMulVec(dst, a []float64, stride int, x []float64)

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func exp(x []float64)

// expTable holds the constants of exp in the order of their use, each four times
// over, as both instruction sets load them best.
//
//lint:ignore U1000 The assembly reads it.
var expTable = func() (table [20][4]float64) {
	for i, c := range [len(table)]float64{
		expLowest, expHighest, expRounder, math.Log2E, expRounder, ln2High, ln2Low,
		1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, // 1/12!, 1/11!, …
		1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
	} {
		table[i] = [4]float64{c, c, c, c}
	}
	return table
}()
