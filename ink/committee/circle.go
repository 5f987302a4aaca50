package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/guarded"
	"github.com/inkling-edge/inkling/ink/internal/scale"
)

// A period is the length of the circle on which a target lies, or 0 for a line.
type period float64

// near returns the number that means the same as y and is nearest to reference.
func (p period) near(y, reference float64) float64 {
	if p == 0 {
		return y
	}
	return reference + math.Remainder(y-reference, float64(p))
}

// A circle lets a soft sensor learn a direction, which no continuous function could follow all
// the way round. The committee's own group learns the sine, and a second one the cosine.
type circle struct {
	radians        float64 // for each unit of the target
	cosines        *guarded.Group
	values, scores []float64
}

func newCircle(p period, members []guarded.Settings, weights []float64) *circle {
	return &circle{2 * math.Pi / float64(p), guarded.New(members, weights, nil), make([]float64, len(members)), make([]float64, len(members))}
}

// directions turns the members' sines at x into directions near each other.
func (c *circle) directions(sines, x []float64) {
	c.cosines.Predict(c.values, c.scores, x)
	for i, cosine := range c.values {
		sines[i] = math.Atan2(sines[i], cosine) / c.radians
		sines[i] = period(2*math.Pi/c.radians).near(sines[i], sines[0])
	}
}

// learn teaches the cosine of y, and returns its sine and that of what was expected.
func (c *circle) learn(p *Prediction, y, expected float64) (float64, float64) {
	cosine, verdict := c.cosines.Screen(p.inputs, math.Cos(y*c.radians), math.Cos(expected*c.radians), true)
	if verdict == scale.Ignored || p.patched && c.cosines.Members[0].Size() > 0 {
		c.cosines.Pass()
	} else {
		c.cosines.Learn(p.inputs, cosine)
	}
	return math.Sin(y * c.radians), math.Sin(expected * c.radians)
}
