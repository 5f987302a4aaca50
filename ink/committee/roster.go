package committee

import "github.com/inkling-edge/inkling/ink/state"

const (
	leastWeight = 0.01 // that counts as having any
	patience    = 2500 // labels without weight, after which a member rests
	restTurn    = 11   // samples between its turns; a prime, so that they fall at all times of the day and week
)

// A roster rests the members that the blend has long given no weight. They still
// take a turn now and then, so that they keep up and can earn their way back.
type roster struct {
	idle []float64 // labels since each member last had weight
}

func (r *roster) learn(weights []float64) {
	for i := range r.idle {
		if r.idle[i]++; weights[i] >= leastWeight {
			r.idle[i] = 0
		}
	}
}

// rests reports whether estimate i is that of a member at rest. The first never is, since it gives the novelty.
func (r *roster) rests(i int, weights []float64) bool {
	return i > 0 && i < len(r.idle) && r.idle[i] > patience && weights[i] < leastWeight
}

func (r *roster) code(c *state.Codec) { c.Floats(r.idle) }
