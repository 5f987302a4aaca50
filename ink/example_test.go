package ink_test

import (
	"fmt"
	"log"
	"math"

	"github.com/inkling-edge/inkling/ink"
)

// A learner needs no scaling of its inputs, and stays the same size however long it runs.
func Example() {
	learner, err := ink.New(2, ink.Options{Budget: 32})
	if err != nil {
		log.Fatal(err)
	}
	for hour := range 2000 {
		outdoor := 8 + 7*math.Sin(float64(hour)/31) // °C
		sun := 400 + 400*math.Sin(float64(hour)/4)  // W/m²
		indoor := 17 + 0.2*outdoor + sun/400
		learner.Learn([]float64{outdoor, sun}, indoor)
	}

	indoor, novelty := learner.Predict([]float64{10, 400})
	fmt.Printf("%.1f °C, novelty %.1f, from %d samples kept\n", indoor, novelty, learner.Size())
	_, novelty = learner.Predict([]float64{35, 1500})
	fmt.Println("a heat wave is new to it:", novelty > 0.5)
	// Output:
	// 20.0 °C, novelty 0.0, from 32 samples kept
	// a heat wave is new to it: true
}
