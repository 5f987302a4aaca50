package committee

import "math"

// A Prediction is one answer, with all that is needed to learn from its label
// later. The zero value is ready for [Committee.Predict], which then allocates it once.
type Prediction struct {
	Value     float64
	HalfWidth float64 // of the interval around Value; NaN while there is none
	Novelty   float64 // the first learner's leverage score: 0 for well-known inputs, up to 1
	Baseline  float64 // the last known value of the target
	Ready     bool    // there have been enough labels for the interval to mean something

	serial     int64
	age        float64   // predictions since the last one that had been labelled
	base       float64   // what the members' estimates are relative to
	inputs     []float64 // with glitches replaced
	patched    bool      // there were some
	estimates  []float64 // that were blended
	confidence []float64 // in each of them
	blended    float64
	hints      hints
}

// Score returns the size of the error at y in half-widths, so that above 1 is outside the
// interval. It is 0 while there is none. Nothing is learnt.
func (p *Prediction) Score(y float64) float64 {
	if !p.Ready {
		return 0
	}
	return min(math.Abs(y-p.Value)/p.HalfWidth, math.MaxFloat64)
}

// Predictions returns n predictions that Predict can fill without allocating.
func (c *Committee) Predictions(n int) []Prediction {
	inputs, estimates := c.group.Inputs(), c.options.estimates()
	values := make([]float64, n*(inputs+2*estimates))
	take := func(n int) (part []float64) {
		part, values = values[:n], values[n:]
		return part
	}
	predictions := make([]Prediction, n)
	for i := range predictions {
		predictions[i] = Prediction{inputs: take(inputs), estimates: take(estimates), confidence: take(estimates)}
	}
	return predictions
}
