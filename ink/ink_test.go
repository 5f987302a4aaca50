package ink

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/state"
)

func TestNewNamesTheBadOption(t *testing.T) {
	for cause, options := range map[string]Options{
		"budget": {Budget: -1}, "bandwidth": {Bandwidth: math.NaN()}, "ridge": {Ridge: -1},
		"window": {Window: -1}, "kernel": {Kernel: 9}, "eviction": {Eviction: 9},
	} {
		_, err := New(1, options)
		assert.ErrorContains(t, err, cause)
	}
	_, err := New(0, Options{})
	assert.ErrorContains(t, err, "inputs")
}

func TestEachKernelIsTheOneItsNameSays(t *testing.T) {
	// With γ = 1 and no samples, the score at x is k(x,x)/(1+k(x,x)). After the
	// sample 0 it is h/(1+h), where h = k(x,x) − k(x,0)²/(1+k(0,0)).
	gaussian, matern := math.Exp(-2), (1+2*math.Sqrt(5)+20.0/3)*math.Exp(-2*math.Sqrt(5))
	for kernel, h := range map[Kernel]float64{
		GaussianLinear: 6 - (1+gaussian)*(1+gaussian)/3,
		Gaussian:       1 - gaussian*gaussian/2,
		Matern:         1 - matern*matern/2,
		Linear:         5 - 1.0/2,
	} {
		l, err := New(1, Options{Kernel: kernel, Bandwidth: 1, Raw: true})
		require.NoError(t, err)
		l.Learn([]float64{0}, 1)
		_, novelty := l.Predict([]float64{2})
		assert.InDelta(t, h/(1+h), novelty, 1e-6, "kernel %d", kernel)
	}
}

func TestUnitsAndGlitchesDoNotMatter(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 1e12} {
		l, err := New(1, Options{Budget: 16, Bandwidth: 0.7})
		require.NoError(t, err)
		random := rand.New(rand.NewPCG(1, 2))
		for i := range 600 {
			x := random.NormFloat64()
			l.Learn([]float64{(x + 50) * unit}, math.Sin(x))
			if i == 300 {
				assert.False(t, l.Learn([]float64{50 * unit}, 65535))
				assert.False(t, l.Learn([]float64{50 * unit}, math.Inf(1)))
				assert.False(t, l.Learn([]float64{math.NaN()}, 0))
			}
		}
		value, _ := l.Predict([]float64{51 * unit})
		assert.InDelta(t, math.Sin(1), value, 0.02, "unit %g", unit)
	}
}

func TestWrongLengthPanicsAndNaNStaysNaN(t *testing.T) {
	l, err := New(2, Options{Budget: 4})
	require.NoError(t, err)
	assert.PanicsWithValue(t, "ink: 1 inputs given to a learner of 2", func() { l.Predict([]float64{1}) })
	value, _ := l.Predict([]float64{1, math.Inf(1)})
	assert.True(t, math.IsNaN(value))
}

func TestPredictAndLearnAllocateNothing(t *testing.T) {
	for _, options := range []Options{{Budget: 12}, {Budget: 12, Window: 100}, {Budget: 12, Eviction: ByError, Ridge: 1e-3}} {
		l, err := New(2, options)
		require.NoError(t, err)
		random, x, size := rand.New(rand.NewPCG(1, 2)), make([]float64, 2), 1.0
		allocations := testing.AllocsPerRun(3, func() {
			for range 400 { // through refreshes and evictions, and rescales as the inputs grow
				size *= 1.01
				x[0], x[1] = size*random.NormFloat64(), random.NormFloat64()
				l.Predict(x)
				l.Learn(x, math.Sin(x[1]))
			}
		})
		assert.Zero(t, allocations, "%+v", options)
		assert.Equal(t, 12, l.Size())
	}
}

// teach gives l n samples of sin x, with a shift on the labels.
func teach(l *Learner, random *rand.Rand, n int, shift float64) {
	for range n {
		x := random.NormFloat64()
		l.Learn([]float64{x}, math.Sin(x)+shift+random.NormFloat64()/20)
	}
}

func saved(l *Learner) []byte {
	c := state.Saver(nil)
	l.Code(c)
	return c.Bytes()
}

func TestAHugeSampleCostsNothing(t *testing.T) {
	for _, raw := range []bool{true, false} {
		l, err := New(1, Options{Budget: 16, Raw: raw})
		require.NoError(t, err)
		teach(l, rand.New(rand.NewPCG(1, 2)), 200, 0)
		before := saved(l)
		for _, huge := range []float64{1e100, 1e200, -math.MaxFloat64} {
			value, _ := l.Predict([]float64{huge})
			assert.False(t, math.IsNaN(value))
		}
		assert.Equal(t, before, saved(l))
		assert.False(t, l.Learn([]float64{1e200}, 0))
		assert.False(t, l.Learn([]float64{0}, math.MaxFloat64))
		value, _ := l.Predict([]float64{1})
		assert.InDelta(t, math.Sin(1), value, 0.05)
	}
}

func TestALoadedLearnerGoesOnBitForBit(t *testing.T) {
	for _, raw := range []bool{true, false} {
		first, _ := New(1, Options{Budget: 16, Raw: raw})
		second, _ := New(1, Options{Budget: 16, Raw: raw})
		teach(first, rand.New(rand.NewPCG(1, 2)), 200, 0)
		loader := state.Loader(saved(first))
		second.Code(loader)
		require.NoError(t, loader.Err())
		teach(first, rand.New(rand.NewPCG(3, 4)), 200, 0)
		teach(second, rand.New(rand.NewPCG(3, 4)), 200, 0)
		assert.Equal(t, saved(first), saved(second))

		for inputs, raw := range map[int]bool{1: !raw, 2: raw} {
			other, _ := New(inputs, Options{Raw: raw})
			loader = state.Loader(saved(first))
			other.Code(loader)
			assert.ErrorContains(t, loader.Err(), "other inputs")
		}
	}
}

func TestALearnerOutlivesAPassingFault(t *testing.T) {
	l, err := New(1, Options{Budget: 16, Bandwidth: 0.7})
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	teach(l, random, 500, 0)
	teach(l, random, 400, -30)
	teach(l, random, 100, 0)
	value, _ := l.Predict([]float64{1})
	assert.InDelta(t, math.Sin(1), value, 0.03)
}
