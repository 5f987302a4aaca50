package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A profile is a running mean for each slot of a cycle. Each starts as a plain mean.
type profile struct {
	mean, count []float64
	memory      float64 // in values
}

func newProfile(o *Options, days int, visits float64) profile {
	n := days * o.slots()
	return profile{make([]float64, n), make([]float64, n), visits * max(1, math.Floor(o.perDay()/float64(o.slots())))}
}

func (p *profile) add(slot int, x float64) {
	p.count[slot] = min(p.count[slot]+1, p.memory)
	p.mean[slot] += (x - p.mean[slot]) / p.count[slot]
}

func (p *profile) seen(slot int) bool { return p.count[slot] > 0 }

// shrunk returns the mean of a departure, drawn towards 0 while it has few values.
func (p *profile) shrunk(slot int) float64 { return p.mean[slot] * p.count[slot] / (p.count[slot] + 1) }

// smoothed returns a mean of the slots within reach, the nearer counting for more.
func (p *profile) smoothed(slot, reach int) float64 {
	var sum, weights float64
	for offset := -reach; offset <= reach; offset++ {
		if i := (slot + offset + len(p.mean)) % len(p.mean); p.seen(i) {
			weight := float64(reach + 1 - max(offset, -offset))
			sum, weights = sum+weight*p.mean[i], weights+weight
		}
	}
	return sum / max(weights, 1)
}

func (p *profile) reset() {
	clear(p.mean)
	clear(p.count)
}

func (p *profile) code(c *state.Codec) { c.Floats(p.mean, p.count) }
