package committee_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/inkling-edge/inkling/ink/committee"
)

// Predict first, and learn when the label comes.
func Example() {
	model, err := committee.New(2, committee.Options{Budget: 24})
	if err != nil {
		log.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	var p committee.Prediction
	for range 1000 {
		load, irrelevant := 100*random.Float64(), random.Float64()
		model.Predict(&p, []float64{load, irrelevant})
		model.Learn(&p, 10*math.Sqrt(load+15)+0.6*random.NormFloat64())
	}

	model.Predict(&p, []float64{49, 0.5})
	fmt.Printf("%.0f ± %.0f\n", p.Value, p.HalfWidth)
	// Output: 80 ± 1
}
