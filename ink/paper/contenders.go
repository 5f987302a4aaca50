package paper

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/mat"
)

// A contender is one algorithm, as [Verify] drives it.
type contender interface {
	// add takes the next sample, after the reference has.
	add(column []float64)
	// describe fills in what the algorithm knows of itself, and returns its dictionary.
	describe(c *Check) []Column
}

// batch runs Batch-Exact afresh at each check, since it is not sequential.
type batch struct{ *trial }

func (batch) add([]float64) {}

func (b batch) describe(c *Check) []Column {
	dictionary := BatchExact(b.Settings, b.truth.exact, b.truth.at)
	c.DeffEstimate = c.Deff
	c.BudgetRequired = b.batchBudget(c.Step, c.Deff)
	c.Bytes = b.streamBytes(c.Step, dictionary) + int64(mat.CholeskyBytes(c.Step))
	return dictionary
}

// sequential is INK-Oracle or INK-Estimate.
type sequential struct {
	*trial
	sampler *Sampler
}

func (s sequential) add(column []float64) {
	_ = s.sampler.Add(column) // the sampler keeps its error, for describe
}

func (s sequential) describe(c *Check) []Column {
	dictionary := s.sampler.Dictionary()
	c.DeffEstimate = s.sampler.EffectiveDimension()
	c.Breakdown, _ = s.sampler.err.(*Breakdown)
	alphaBeta, factored := 1.0, c.Step
	if _, estimates := s.sampler.oracle.(*estimator); estimates {
		alphaBeta, factored = s.alpha()*s.beta(s.truth.largest()), len(dictionary)
	}
	c.BudgetRequired = s.sequentialBudget(c.Step, c.Deff, alphaBeta)
	c.Bytes = s.streamBytes(c.Step, dictionary) + int64(mat.CholeskyBytes(factored))
	return dictionary
}

// streamBytes counts the dictionary's columns, and the past inputs that new columns are made from.
func (t *trial) streamBytes(step int, dictionary []Column) int64 {
	return floatBytes * int64(step) * int64(len(dictionary)+len(t.points[0]))
}

// bounded is the device's learner, with the trial's kernel and no rescaling.
type bounded struct {
	*trial
	learner *nystrom.Learner
	bytes   int
}

func newBounded(t *trial) bounded {
	// The learner allocates its whole budget, and can never fill more than a place a sample.
	d, budget := len(t.points[0]), int(min(t.Budget, int64(len(t.points))))
	config := nystrom.Config{
		Inputs: d, Budget: budget, Kernel: nystrom.Gaussian,
		Bandwidth: 1 / math.Sqrt(float64(d)), Ridge: t.Gamma, Seed: t.Seed,
	}
	learner := nystrom.New(config, nystrom.Unscaled{}, nystrom.NewScratch(d, budget))
	return bounded{t, learner, nystrom.Bytes(d, budget) + nystrom.ScratchBytes(d, budget)}
}

func (b bounded) add(column []float64) {
	i, label := len(column)-1, 0.0
	if b.Labels != nil {
		label = b.Labels[i]
	}
	b.learner.Learn(b.points[i], b.points[i], label)
}

// weight makes Eq. 5 the approximation that the learner's features span,
// K_tD(K_DD + 10⁻⁶I)⁻¹K_Dt: it weights no atom, and regularises only against rounding.
func (b bounded) weight() float64 { return b.Gamma / nystrom.Jitter }

func (b bounded) describe(c *Check) []Column {
	dictionary := make([]Column, b.learner.Size())
	for i := range dictionary {
		dictionary[i] = columnOf(b.truth.at, c.Step, int(b.learner.Atom(i).Sample), b.weight())
	}
	c.DeffEstimate = b.learner.EffectiveDimension()
	c.BudgetRequired = b.sequentialBudget(c.Step, c.Deff, 1)
	c.Bytes = int64(b.bytes)
	return dictionary
}

// rmse is the error of the learner's own estimates at the samples so far.
func (b bounded) rmse(step int) float64 {
	residuals := make([]float64, step)
	for i := range residuals {
		estimate, _ := b.learner.Predict(b.points[i])
		residuals[i] = b.Labels[i] - estimate
	}
	return rms(residuals)
}

func rms(x []float64) float64 { return math.Sqrt(mat.Dot(x, x) / float64(len(x))) }
