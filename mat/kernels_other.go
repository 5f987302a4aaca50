package mat

// Instructions names the vector instructions in use: "avx2+fma", "neon" or "none".
func Instructions() string { return "none" }

func solvePanel(y *column, panel []column, x []float64)     { solvePanelGo(y, panel, x) }
func subDots(x []float64, panel []column, y *column)        { subDotsGo(x, panel, y) }
func sweep(panel []column, r []rotation, w *column)         { sweepGo(panel, r, w) }
func sweepBack(panel []column, r []rotation)                { sweepBackGo(panel, r) }
func sweepRows(p []column, r *[lanes]rotation, w []float64) { sweepRowsGo(p, r, w) }
func subProduct(t *tile, a, b []column)                     { subProductGo(t, a, b) }
func solveTile(t, l *tile)                                  { solveTileGo(t, l) }
func addMulVec(dst, a []float64, stride int, x []float64)   { addMulVecGo(dst, a, stride, x) }
func dot(x, y []float64) float64                            { return dotGo(x, y) }
func exp(x []float64)                                       { expGo(x) }

func planCarrying(r []rotation, v, c0, c1 []float64, w0, w1 float64) {
	planCarryingGo(r, v, c0, c1, w0, w1)
}
