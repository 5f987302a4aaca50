//go:build purego || !(amd64 || arm64)

package mat

func instructions() string { return "none" }

func solvePanels(y []float64, panel []column, x []float64)  { solvePanelsGo(y, panel, x) }
func subDots(x []float64, panel []column, y *column)        { subDotsGo(x, panel, y) }
func sweep(panel []column, r []rotation, w *column)         { sweepGo(panel, r, w) }
func sweepBack(panel []column, r []rotation)                { sweepBackGo(panel, r) }
func sweepRows(p []column, r *[lanes]rotation, w []float64) { sweepRowsGo(p, r, w) }
func subProduct(t *tile, a, b []column)                     { subProductGo(t, a, b) }
func solveTile(t, l *tile)                                  { solveTileGo(t, l) }
func addMulVec(dst, a []float64, stride int, x []float64)   { addMulVecGo(dst, a, stride, x) }
func dot(x, y []float64) float64                            { return dotGo(x, y) }
func exp(x []float64)                                       { expGo(x) }

func plan(r []rotation, v []float64, t float64) float64 { return planGo(r, v, t) }

func carry(r []rotation, c0, c1 []float64, w0, w1 float64) (last0, last1 float64) {
	return carryGo(r, c0, c1, w0, w1)
}
