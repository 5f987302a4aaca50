package paper

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxSamples is the most that [Verify] takes. It holds several dense matrices,
// about 40 bytes for each pair of samples, and its time grows as their cube.
const MaxSamples = 5000

// An Algorithm is one of those that [Verify] compares.
type Algorithm string

// The paper's three algorithms, and the learner that runs on the device.
const (
	AlgorithmBatchExact Algorithm = "batch-exact"
	AlgorithmOracle     Algorithm = "oracle" // with exact scores
	AlgorithmEstimate   Algorithm = "estimate"
	AlgorithmBounded    Algorithm = "bounded"
)

// An Experiment is the data and the parameters for [Verify].
type Experiment struct {
	Settings
	Algorithms []Algorithm
	Samples    [][]float64 // finite, and all of one length
	Labels     []float64   // one for each sample, or nil

	// Bandwidth is ℓ in the kernel exp(−‖x−x′‖²/(2ℓ²)). Zero standardises
	// each input and takes [DefaultBandwidth].
	Bandwidth float64

	Progress func(done float64) // called with the share of the work done, unless nil
}

// A Check is how one algorithm stood after Step samples.
type Check struct {
	Algorithm      Algorithm
	Step           int
	Columns        int   // Q_t, the distinct columns kept
	Bytes          int64 // what the algorithm must hold between steps
	Deff           float64
	DeffEstimate   float64 // NaN after a breakdown
	Error          float64 // ‖K − K̃‖₂
	UniformError   float64 // the same for as many columns chosen uniformly: the median of three tries
	Holds          bool    // whether both sides of Eq. 11 do
	BudgetRequired float64 // by the algorithm's theorem; for the bounded learner, by Theorem 1

	// The root mean square error of ridge regression (μ = γ, centred labels) at
	// the samples so far. NaN without labels, and RMSE also after a breakdown.
	RMSE, ExactRMSE float64

	// Breakdown is set once the algorithm has stopped. It then has no columns, so K̃ = 0.
	Breakdown *Breakdown
}

// A trial is an experiment under way.
type trial struct {
	Experiment
	points [][]float64
	truth  *reference
}

// Verify runs the algorithms over the samples, and checks each against the exact
// kernel matrix after an eighth, a quarter, half and all of them.
func Verify(ctx context.Context, e Experiment) ([]Check, error) {
	t, contenders, err := e.start()
	if err != nil {
		return nil, err
	}
	var checks []Check
	n := len(t.points)
	for step := 1; step <= n; step++ {
		column := gaussianColumn(t.points[:step])
		if err := t.truth.add(column); err != nil {
			return nil, err
		}
		for i, c := range contenders {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			c.add(column)
			checked := 0.0
			if step == n || step == n/2 || step == n/4 || step == n/8 {
				check, err := t.check(e.Algorithms[i], c)
				if err != nil {
					return nil, err
				}
				checks, checked = append(checks, check), float64(i+1)/float64(len(contenders))
			}
			t.report(step, checked)
		}
	}
	return checks, nil
}

// report takes the pass and the last check as half of the work each.
func (t *trial) report(step int, checked float64) {
	if step < len(t.points) {
		checked = 0
	}
	if share := float64(step) / float64(len(t.points)); t.Progress != nil {
		t.Progress((share*share + checked) / 2)
	}
}

func (e Experiment) start() (*trial, []contender, error) {
	if err := errors.Join(e.Validate(), e.validateData()); err != nil {
		return nil, nil, err
	}
	t := &trial{e, place(e.Samples, e.Bandwidth), newReference(e.Settings, len(e.Samples))}
	for _, point := range t.points {
		if slices.ContainsFunc(point, func(x float64) bool { return !(math.Abs(x) < 1e100) }) {
			return nil, nil, errors.New("an input is not finite, or is too large for the bandwidth")
		}
	}
	var contenders []contender
	for _, algorithm := range e.Algorithms {
		switch algorithm {
		case AlgorithmBatchExact:
			contenders = append(contenders, batch{t})
		case AlgorithmOracle:
			contenders = append(contenders, sequential{t, NewInkOracle(e.Settings, t.truth.exact)})
		case AlgorithmEstimate:
			contenders = append(contenders, sequential{t, NewInkEstimate(e.Settings)})
		case AlgorithmBounded:
			contenders = append(contenders, newBounded(t))
		default:
			return nil, nil, fmt.Errorf("there is no algorithm %q", algorithm)
		}
	}
	return t, contenders, nil
}

func (e Experiment) validateData() error {
	switch n := len(e.Samples); {
	case n == 0 || n > MaxSamples:
		return fmt.Errorf("there must be 1 to %d samples, not %d", MaxSamples, n)
	case slices.ContainsFunc(e.Samples, func(x []float64) bool { return len(x) == 0 || len(x) != len(e.Samples[0]) }):
		return errors.New("every sample needs the same number of inputs, at least one")
	case e.Labels != nil && len(e.Labels) != n:
		return fmt.Errorf("there are %d labels for %d samples", len(e.Labels), n)
	case !(e.Bandwidth >= 0) || math.IsInf(e.Bandwidth, 0):
		return errors.New("bandwidth must be a positive number")
	}
	return nil
}

func (t *trial) check(algorithm Algorithm, c contender) (check Check, err error) {
	step := t.truth.size()
	check = Check{Algorithm: algorithm, Step: step, Deff: t.truth.exact.EffectiveDimension(), RMSE: math.NaN(), ExactRMSE: math.NaN()}
	dictionary := c.describe(&check)
	approximation, err := NewNystrom(step, dictionary, t.Gamma)
	if err != nil {
		return check, err
	}
	check.Columns = len(dictionary)
	check.Error = t.truth.distance(approximation)
	// The norm is cheap, and past the bound it settles the matter.
	check.Holds = check.Breakdown == nil && check.Error <= t.Bound() && t.truth.holds(approximation)
	uniformWeight := float64(step) / float64(len(dictionary))
	if b, ok := c.(bounded); ok {
		uniformWeight = b.weight()
	}
	if check.UniformError, err = t.uniformError(len(dictionary), uniformWeight); err != nil || t.Labels == nil {
		return check, err
	}
	return check, t.regress(&check, c, approximation)
}

func (t *trial) uniformError(columns int, weight float64) (float64, error) {
	step, random := t.truth.size(), newRandom(t.Seed, streamUniform)
	var tries [3]float64
	for i := range tries {
		var dictionary []Column
		for _, index := range random.Perm(step)[:columns] {
			dictionary = append(dictionary, columnOf(t.truth.at, step, index, weight))
		}
		approximation, err := NewNystrom(step, dictionary, t.Gamma)
		if err != nil {
			return 0, err
		}
		tries[i] = t.truth.distance(approximation)
	}
	slices.Sort(tries[:])
	return tries[1], nil
}

// regress fills in the regression errors. Since (K + μI)w = y, the residuals y − Kw are μw.
func (t *trial) regress(check *Check, c contender, approximation *Nystrom) error {
	y, mean := slices.Clone(t.Labels[:check.Step]), 0.0
	for i, label := range y {
		mean += (label - mean) / float64(i+1)
	}
	for i := range y {
		y[i] -= mean
	}
	check.ExactRMSE = t.Gamma * rms(t.truth.exact.Solve(y))
	if b, ok := c.(bounded); ok {
		check.RMSE = b.rmse(check.Step)
	} else if check.Breakdown == nil {
		w, err := approximation.Solve(y, t.Gamma)
		if err != nil {
			return err
		}
		check.RMSE = t.Gamma * rms(w)
	}
	return nil
}
