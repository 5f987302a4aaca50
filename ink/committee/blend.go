package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	blendMemory = 1 - 1e-4 // the discount on each member's record, per label
	errorClip   = 6        // times the RMS error that one label may count
)

// blend weighs the members by ML-Poly (Gaillard, Stoltz and van Erven, 2014):
// by how much the blend would have gained by leaning towards each.
type blend struct {
	regret, variance []float64
	squares, count   float64 // of the blend's errors
}

func newBlend(members int) blend {
	return blend{regret: make([]float64, members), variance: make([]float64, members)}
}

func (b *blend) combine(members []float64) float64 {
	var sum, total, plain float64
	for i, value := range members {
		offset := value - members[0] // exact when the members agree
		plain += offset
		if b.regret[i] > 0 && b.variance[i] > 0 {
			weight := b.regret[i] / b.variance[i]
			sum += weight * offset
			total += weight
		}
	}
	if shift := sum / total; !math.IsNaN(shift - shift) {
		return members[0] + shift
	}
	return members[0] + plain/float64(len(members))
}

func (b *blend) learn(members []float64, blended, y float64) {
	miss := blended - y
	if limit := errorClip * math.Sqrt(b.squares/b.count); limit > 0 {
		miss = max(-limit, min(miss, limit))
	}
	b.squares, b.count = blendMemory*b.squares+miss*miss, blendMemory*b.count+1
	for i, value := range members {
		gain := miss * (blended - value)
		b.regret[i] = blendMemory*b.regret[i] + gain
		b.variance[i] = blendMemory*b.variance[i] + gain*gain
	}
}

func (b *blend) reset() {
	clear(b.regret)
	clear(b.variance)
	b.squares, b.count = 0, 0
}

func (b *blend) code(c *state.Codec) {
	c.Floats(b.regret, b.variance)
	c.Float(&b.squares, &b.count)
}
