package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	blendMemory = 1 - 1e-4 // the discount on each member's record, per label
	errorClip   = 6        // times the RMS error that one label may count

	leastConfidence = 1e-9 // keeps the weights from all being zero
)

// blend weighs estimates by ML-Poly (Gaillard, Stoltz and van Erven, 2014):
// by how much the blend would have gained by leaning towards each. An estimate
// counts, and is judged, in proportion to its confidence, so a learner that is
// excellent on known ground does not drag the blend along when it extrapolates.
type blend struct {
	weights          []float64
	regret, variance []float64
	squares, count   float64 // of the blend's errors
}

func newBlend(estimates int) blend {
	b := blend{weights: make([]float64, estimates), regret: make([]float64, estimates), variance: make([]float64, estimates)}
	b.reweigh()
	return b
}

func (b *blend) combine(estimates, confidence []float64) float64 {
	var shift, total float64
	for i, weight := range b.weights {
		weight *= confidence[i]
		shift += weight * (estimates[i] - estimates[0]) // exact when they agree
		total += weight
	}
	return estimates[0] + shift/total
}

// learn takes a label. It counts so many times for each estimate, since some are judged on only a few.
func (b *blend) learn(estimates, confidence []float64, blended, y float64, times func(estimate int) float64) {
	miss := blended - y
	if limit := errorClip * math.Sqrt(b.squares/b.count); limit > 0 {
		miss = max(-limit, min(miss, limit))
	}
	b.squares, b.count = blendMemory*b.squares+miss*miss, blendMemory*b.count+1
	for i, estimate := range estimates {
		gain, n := confidence[i]*miss*(blended-estimate), times(i)
		b.regret[i] = blendMemory*b.regret[i] + n*gain
		b.variance[i] = blendMemory*b.variance[i] + n*gain*gain
	}
	b.reweigh()
}

func (b *blend) reweigh() {
	total := 0.0
	for i, regret := range b.regret {
		if b.weights[i] = 0; regret > 0 && b.variance[i] > 0 {
			b.weights[i] = regret / b.variance[i]
			total += b.weights[i]
		}
	}
	for i := range b.weights {
		if total > 0 && !math.IsInf(total, 0) {
			b.weights[i] /= total
		} else {
			b.weights[i] = 1 / float64(len(b.weights))
		}
	}
}

// fade keeps the weights, but lets the next few labels overturn them.
func (b *blend) fade() {
	const kept = 1e-6
	for i := range b.regret {
		b.regret[i] *= kept
		b.variance[i] *= kept
	}
	b.reweigh()
}

func (b *blend) copy(from *blend) {
	copy(b.weights, from.weights)
	copy(b.regret, from.regret)
	copy(b.variance, from.variance)
	b.squares, b.count = from.squares, from.count
}

func (b *blend) code(c *state.Codec) {
	c.Floats(b.regret, b.variance)
	c.Float(&b.squares, &b.count)
	b.reweigh()
}
