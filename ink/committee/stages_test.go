package committee

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/state"
)

func TestWhatPersistsBetweenLabelsIsCorrected(t *testing.T) {
	wander, corrected, blended := 0.0, 0.0, 0.0
	s := newStream(t, 3, Options{Budget: 24}, nil)
	s.tamper = func(_ int, next *sample) {
		wander = 0.95*wander + 0.3*s.random.NormFloat64()
		next.relabel(next.truth + wander)
	}
	s.run(500)
	s.after = func(p *sample) {
		corrected, blended = corrected+math.Abs(p.y-p.Value), blended+math.Abs(p.y-p.blended)
	}
	s.run(500)
	assert.Less(t, corrected, 0.7*blended)
}

func TestOverlappingErrorsCountForLess(t *testing.T) {
	// A hint that is exactly the miss earns the share 1/shrinkage.
	for _, overlap := range []float64{0, 9} {
		var c correction
		for range 100 {
			c.learn(hints{1}, 1, 1, overlap)
		}
		assert.InDelta(t, 1/(1.02+0.2*(1+overlap)), c.shares.Sum([]float64{1}), 0.005)
	}

	// And the committee counts the predictions made since.
	shares := func(late int) float64 {
		c, err := New(1, Options{Budget: 4})
		require.NoError(t, err)
		ps := c.Predictions(late + 1)
		for step := range 120 {
			for i := range ps {
				c.Predict(&ps[i], []float64{0})
			}
			c.Learn(&ps[0], math.Sin(float64(step)/10))
		}
		return c.finisher.correction.shares.Sum([]float64{1, 1, 1})
	}
	assert.Less(t, shares(50), shares(0)/3)
}

func TestTheBlendLeansToTheBetterAndTheMoreConfident(t *testing.T) {
	b, random := newBlend(2), rand.New(rand.NewPCG(1, 2))
	assert.Equal(t, 1.0, b.combine([]float64{0, 4}, []float64{0.75, 0.25}))
	for range 200 {
		estimates, sure := []float64{random.NormFloat64(), random.NormFloat64() / 10}, []float64{1, 1}
		b.learn(estimates, sure, b.combine(estimates, sure), 0, once)
	}
	assert.Greater(t, b.weights[1], 0.9)
}

func TestAReleasedCommitteeOpens(t *testing.T) {
	golden, err := os.ReadFile("testdata/committee-v1.bin") // 200 steps of the stream, and a prediction
	require.NoError(t, err)
	s, loader := newStream(t, 3, Options{Budget: 8}, nil), state.Loader(golden)
	s.Code(loader)
	var then, now = s.Predictions(1)[0], Prediction{}
	then.Code(loader)
	require.NoError(t, loader.Err())
	require.Empty(t, loader.Bytes())
	s.Predict(&now, []float64{0.5, 1, -1})
	assert.InDeltaSlice(t, []float64{-0.0390673, 0.9597396, -0.0390673, 0.9597396}, []float64{then.Value, then.HalfWidth, now.Value, now.HalfWidth}, 1e-6)
}

func TestOtherDefaultsDoNotOrphanTheSavedOnes(t *testing.T) {
	earlier := Options{Budget: 8, Learners: []Learner{{Bandwidth: 0.9, focus: 1}, {Ridge: 0.5, Window: 99}}}
	whole, parted := newStream(t, 3, earlier, nil), newStream(t, 3, earlier, nil)
	parted.run(150)
	assert.Equal(t, whole.errorBetween(150, 300), parted.reload(Options{Budget: 8}).run(150))
}

func TestOneHugeErrorCountsForLittleInTheBlend(t *testing.T) {
	b, sure := newBlend(2), []float64{1, 1}
	for range 500 {
		b.learn([]float64{0, 1}, sure, 0.5, 0, once)
	}
	b.learn([]float64{0, 1}, sure, 0.5, 1e6, once)
	assert.Greater(t, b.weights[0], 0.9)
}

func TestAStepWithAWildInputIsNotLearnt(t *testing.T) {
	s := newStream(t, 3, Options{Budget: 128}, func(step int, s *sample) {
		if step == 100 {
			s.x[0] = 65535
		}
	})
	s.run(100)
	before := s.Size()
	s.run(1)
	assert.Equal(t, before, s.Size())
}

func TestTheIntervalWidensAsSoonAsAnInputIsLost(t *testing.T) {
	s := newStream(t, 3, Options{Budget: 32, FillMissing: true}, nil)
	s.run(1000)
	var whole, filled Prediction
	s.Predict(&whole, []float64{0, 0, 0})
	s.Predict(&filled, []float64{math.NaN(), 0, 0})
	assert.Greater(t, filled.Upper-filled.Lower, 2*(whole.Upper-whole.Lower))
}

func once(int) float64 { return 1 }
