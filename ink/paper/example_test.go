package paper_test

import (
	"fmt"
	"log"
	"math"

	"github.com/inkling-edge/inkling/ink/paper"
)

// INK-Oracle fits a sine wave in one pass, from a fraction of the kernel's columns.
func ExampleNewInkOracle() {
	const n = 200
	settings := paper.Settings{Gamma: 2, Epsilon: 0.5, Delta: 0.1, Budget: 60, Seed: 1}
	sampler := paper.NewInkOracle(settings, paper.NewExact(settings.Gamma, n))
	var x, y []float64
	for t := range n {
		x = append(x, math.Mod(0.618*float64(t), 1)*6)
		y = append(y, math.Sin(x[t]))
		column := make([]float64, t+1)
		for i := range column {
			column[i] = math.Exp(-(x[i] - x[t]) * (x[i] - x[t]) / 2)
		}
		if err := sampler.Add(column); err != nil {
			log.Fatal(err)
		}
	}
	approximation, err := sampler.Approximation()
	if err != nil {
		log.Fatal(err)
	}
	weights, err := approximation.Solve(y, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d columns, d_eff %.1f\n", len(sampler.Dictionary()), n, sampler.EffectiveDimension())
	fmt.Printf("sin(%.2f) = %.2f, fitted as %.2f\n", x[2], y[2], approximation.MulVec(weights)[2])
	// Output:
	// 71 of 200 columns, d_eff 5.7
	// sin(1.42) = 0.99, fitted as 0.97
}
