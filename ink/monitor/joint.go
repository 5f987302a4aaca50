package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/state"
)

const budget = 64

// A joint is where the sensors have been together. A bounded learner with no labels
// holds that: its ridge leverage score is high for a sample unlike all before.
type joint struct {
	axes    axes
	learner *nystrom.Learner
	samples float64
	placed  []float64
}

// An axis is one sensor as the kernel sees it.
type axis struct {
	moments      moments
	seen         span
	centre, gain float64
}

type axes []axis

// Place keeps each value within its own range, since leaving that is no matter of relations.
func (a axes) Place(dst, raw []float64) {
	for i, x := range raw {
		dst[i] = max(-8, min((a[i].seen.clamp(x)-a[i].centre)*a[i].gain, 8))
	}
}

func newJoint(sensors int) joint {
	j := joint{axes: make(axes, sensors), placed: make([]float64, sensors)}
	config := nystrom.Config{Inputs: sensors, Budget: budget, Bandwidth: 1, Ridge: 0.01, Seed: 1}
	j.learner = nystrom.New(config, j.axes, nystrom.NewScratch(sensors, budget))
	return j
}

// novelty returns the logarithm of n·h, which keeps its level as the number of samples n grows.
func (j *joint) novelty(values []float64) float64 {
	j.axes.Place(j.placed, values)
	_, score := j.learner.Predict(j.placed)
	return math.Log(max(1e-9, j.samples*score/max(1-score, 1e-9)))
}

func (j *joint) learn(values []float64) {
	for i, x := range values {
		j.axes[i].moments.add(x)
		j.axes[i].seen.add(x)
	}
	if j.axes[0].moments.count < 30 {
		return
	}
	j.rescale()
	j.axes.Place(j.placed, values)
	j.learner.Learn(values, j.placed, 0)
	j.samples++
}

// rescale standardises the axes anew if they have moved far. One that drifts more than the others counts for less.
func (j *joint) rescale() {
	weight := func(m *moments) float64 { return m.independent() / (m.independent() + 30) }
	heaviest, stale := 0.0, false
	for i := range j.axes {
		if m := &j.axes[i].moments; m.variance > 0 {
			heaviest = max(heaviest, weight(m))
		}
	}
	gain := func(m *moments) float64 {
		if m.deviation() <= 1e-100 || heaviest == 0 {
			return 0
		}
		return weight(m) / heaviest / m.deviation()
	}
	for i := range j.axes {
		a := &j.axes[i]
		g := gain(&a.moments)
		stale = stale || g > 1.4*a.gain || 1.4*g < a.gain || math.Abs(a.moments.mean-a.centre)*g > 1
	}
	if !stale {
		return
	}
	for i := range j.axes {
		a := &j.axes[i]
		a.centre, a.gain = a.moments.mean, gain(&a.moments)
	}
	j.learner.Rescale()
}

// usual returns the values of one sensor that would bring the novelty down to most, with the others as they are,
// and the least novelty among them.
func (j *joint) usual(values []float64, sensor int, most float64) (usual span, least float64) {
	const cells = 48
	was, seen := values[sensor], j.axes[sensor].seen
	best, least, cell := 0.0, math.Inf(1), seen.width()/cells
	try := func(x float64) {
		values[sensor] = x
		novelty := j.novelty(values)
		if novelty <= most {
			usual.add(x)
		}
		if novelty < least {
			best, least = x, novelty
		}
	}
	for i := 0.0; i <= cells && cell > 0; i++ {
		try(seen.low + i*cell)
	}
	// A tight relation can pass between two of those.
	for step := cell / 2; usual.width() < 2*cell && step > cell/1e3; step /= 2 {
		around := best
		try(around - step)
		try(around + step)
	}
	values[sensor] = was
	return usual.widened(cell / 2), least
}

func (j *joint) code(c *state.Codec) {
	for i := range j.axes {
		a := &j.axes[i]
		a.moments.code(c)
		a.seen.code(c)
		c.Float(&a.centre, &a.gain)
	}
	c.Float(&j.samples)
	j.learner.Code(c)
}
