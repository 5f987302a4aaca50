package committee

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

const noise = 0.1

func truth(x []float64) float64 { return math.Sin(2*x[0]) + x[1]*x[2]/2 }

// A sample is one step of a stream, for a test to tamper with.
type sample struct {
	x           []float64
	truth, y    float64 // y is NaN for no label
	*Prediction         // filled in by the committee
}

// relabel recomputes the label after a change to the inputs or the relation, with the same noise.
func (s *sample) relabel(truth float64) { s.truth, s.y = truth, s.y-s.truth+truth }

// A stream feeds a committee y = sin 2x₁ + x₂x₃/2 + noise, on standard-normal inputs.
type stream struct {
	*Committee
	t      testing.TB
	random *rand.Rand
	step   int
	tamper func(step int, s *sample)
	after  func(s *sample) // sees each prediction before its label is learnt
}

func newStream(t testing.TB, inputs int, options Options, tamper func(int, *sample)) *stream {
	c, err := New(inputs, options)
	require.NoError(t, err)
	return &stream{Committee: c, t: t, random: rand.New(rand.NewPCG(7, 7)), tamper: tamper}
}

// run makes n steps, and returns the RMS distance of their predictions from the truth.
func (s *stream) run(n int) float64 {
	next := sample{x: make([]float64, s.group.Inputs()), Prediction: new(Prediction)}
	squares := 0.0
	for range n {
		for i := range next.x {
			next.x[i] = s.random.NormFloat64()
		}
		next.truth = truth(next.x)
		if next.y = next.truth + noise*s.random.NormFloat64(); s.tamper != nil {
			s.tamper(s.step, &next)
		}
		if s.Predict(next.Prediction, next.x); s.group.Samples() > 0 {
			if math.IsNaN(next.Value-next.Value) || next.Ready && !(next.HalfWidth > 0 && next.HalfWidth < math.Inf(1)) {
				s.t.Fatalf("step %d: %v ± %v", s.step, next.Value, next.HalfWidth)
			}
			squares += (next.Value - next.truth) * (next.Value - next.truth)
		}
		if s.after != nil {
			s.after(&next)
		}
		s.Learn(next.Prediction, next.y)
		s.step++
	}
	return math.Sqrt(squares / float64(n))
}

// errorBetween runs on to step end, and returns the error from step start.
func (s *stream) errorBetween(start, end int) float64 {
	s.run(start - s.step)
	return s.run(end - start)
}

// long marks a test of thousands of steps, too many for an emulator.
func long(t *testing.T) {
	if testing.Short() {
		t.Skip("a long stream")
	}
	t.Parallel()
}
