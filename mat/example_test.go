package mat_test

import (
	"fmt"
	"log"

	"github.com/inkling-edge/inkling/mat"
)

// A ridge regression over a sliding window: each sample enters the normal
// equations by an update, and leaves them by a downdate.
func Example() {
	const ridge, window = 1e-6, 4
	factor := mat.NewCholesky(2)
	factor.AppendRow(nil, 1e-3) // √ridge
	if err := factor.Append([]float64{0, ridge}); err != nil {
		log.Fatal(err)
	}

	// The line is y = 1 + 2t at first, and y = 14 − t from t = 4 on.
	ys := []float64{1, 3, 5, 7, 10, 9, 8, 7}
	moments := make([]float64, 2)
	for t, y := range ys {
		x := []float64{1, float64(t)}
		factor.Update(x)
		mat.Axpy(moments, y, x)
		if old := t - window; old >= 0 {
			x = []float64{1, float64(old)}
			if err := factor.Downdate(x); err != nil {
				log.Fatal(err)
			}
			mat.Axpy(moments, -ys[old], x)
		}
		if t%window == window-1 {
			weights := []float64{moments[0], moments[1]}
			factor.Solve(weights)
			factor.SolveTransposed(weights)
			fmt.Printf("intercept %.2f, slope %.2f\n", weights[0], weights[1])
		}
	}
	// Output:
	// intercept 1.00, slope 2.00
	// intercept 14.00, slope -1.00
}
