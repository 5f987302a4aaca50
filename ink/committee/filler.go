package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

// fillSamples is how many samples the inputs' covariance is averaged over, in the long run.
const fillSamples = 2000

// A filler estimates missing inputs from the others, as if all were jointly Gaussian.
type filler struct {
	samples    float64
	mean       []float64 // NaN for an input that has never had a value
	covariance []float64 // the lower triangle, row by row

	factor   *mat.Cholesky // of the correlations: the present inputs first
	order    []int         // the inputs of its rows
	present  int
	z, moved []float64
}

func newFiller(inputs int) *filler {
	f := &filler{
		mean: make([]float64, inputs), covariance: make([]float64, inputs*(inputs+1)/2),
		factor: mat.NewCholesky(inputs), order: make([]int, 0, inputs), z: make([]float64, inputs), moved: make([]float64, inputs),
	}
	for i := range f.mean {
		f.mean[i] = math.NaN()
	}
	return f
}

func fillerBytes(inputs int) int64 {
	return int64(256 + 4*inputs*(inputs+1) + 32*inputs + mat.CholeskyBytes(inputs))
}

func (f *filler) at(i, j int) *float64 { return &f.covariance[max(i, j)*(max(i, j)+1)/2+min(i, j)] }

// observe learns from x if it has every input that has ever had a value.
func (f *filler) observe(x []float64) {
	for i, mean := range f.mean {
		if math.IsNaN(x[i]) && !math.IsNaN(mean) {
			return
		}
	}
	f.samples++
	rate := 1 / min(1+(f.samples-1)/2, fillSamples) // starting short lets a wild first value fade
	for i := range f.mean {
		if math.IsNaN(f.mean[i]) && !math.IsNaN(x[i]) {
			f.mean[i], f.samples = x[i], min(f.samples, 2*float64(len(x))) // a newcomer must soon catch up
		}
		if f.z[i] = x[i] - f.mean[i]; math.IsNaN(f.z[i]) {
			f.z[i] = 0
		}
		f.mean[i] += rate * f.z[i]
		for j := range i + 1 {
			c := f.at(i, j)
			*c = (1 - rate) * (*c + rate*f.z[i]*f.z[j])
		}
	}
}

func (f *filler) deviation(i int) float64 { return math.Sqrt(*f.at(i, i)) }

// fill replaces each NaN in x by its expectation given the rest, where the input has ever had a value.
func (f *filler) fill(x []float64) {
	f.factor.Reset()
	f.order = f.order[:0]
	ridge := 1e-6 + 1/min(max(f.samples, 1), fillSamples)
	for i, value := range x {
		if !math.IsNaN(value) {
			f.append(i, ridge)
		}
	}
	f.present = len(f.order)
	z := f.z[:f.present]
	for row, i := range f.order {
		z[row] = (x[i] - f.mean[i]) / f.deviation(i)
	}
	f.factor.Solve(z)
	for i, value := range x {
		if !math.IsNaN(value) {
			continue
		}
		if x[i] = f.mean[i]; f.append(i, 1e-6) {
			f.factor.Row(f.moved, len(f.order)-1)
			x[i] += f.deviation(i) * mat.Dot(f.moved[:f.present], z)
		}
	}
}

// append adds an input to the factor, unless it has never moved.
func (f *filler) append(i int, ridge float64) bool {
	column := f.moved[:len(f.order)+1]
	for row, j := range f.order {
		column[row] = *f.at(i, j) / f.deviation(i) / f.deviation(j)
	}
	if column[len(f.order)] = 1 + ridge; !(f.deviation(i) > 0) || f.factor.Append(column) != nil {
		return false
	}
	f.order = append(f.order, i)
	return true
}

// spread returns the deviation that the last fill of x leaves in a function of it, by trying
// the function on both sides along each direction in which the filled inputs are uncertain.
func (f *filler) spread(x []float64, function func([]float64) float64) float64 {
	centre, variance := function(x), 0.0
	for column := f.present; column < len(f.order); column++ {
		for _, side := range [...]float64{-1, 1} {
			copy(f.moved, x)
			for row := column; row < len(f.order); row++ {
				f.moved[f.order[row]] += side * f.deviation(f.order[row]) * f.factor.At(row, column)
			}
			change := function(f.moved) - centre
			variance += change * change / 2
		}
	}
	return math.Sqrt(variance)
}

func (f *filler) inherit(old *filler, from []int) {
	f.samples = old.samples
	for i, was := range from {
		for j, other := range from[:i+1] {
			if was >= 0 && other >= 0 {
				f.mean[i], *f.at(i, j) = old.mean[was], *old.at(was, other)
			}
		}
	}
}

func (f *filler) code(c *state.Codec) {
	c.Float(&f.samples)
	c.Optionals(f.mean)
	c.Floats(f.covariance)
}

const (
	gapLabels  = 100  // over which predictions from filled inputs are judged
	gapCaution = 1.25 // the factor on their spread at first
)

// A gap is how predictions have done since an input went missing.
type gap struct {
	logFactor               float64 // on the spread
	labels, ours, baselines float64 // fading sums, of squared errors
	useless                 bool
}

// add judges a prediction from filled inputs. usual is the RMS error with all of them.
func (g *gap) add(miss, baselineMiss, usual float64) {
	const keep = 1 - 1.0/gapLabels
	g.labels, g.ours, g.baselines = keep*g.labels+1, keep*g.ours+miss*miss, keep*g.baselines+baselineMiss*baselineMiss
	// A model that was hardly better before has lost nothing, and one that has stopped must clearly improve.
	bar := 1.0
	if g.useless {
		bar = 0.8
	}
	g.useless = g.labels >= seedLabels && g.ours >= bar*g.baselines && g.ours > 2*bar*g.labels*usual*usual
}

func (g *gap) code(c *state.Codec) {
	c.Float(&g.logFactor, &g.labels, &g.ours, &g.baselines)
	c.Bool(&g.useless)
}
