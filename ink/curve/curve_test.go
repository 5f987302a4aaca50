package curve

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

// The reference is the gradient of the weighted, penalised squared error, which is zero at its minimum.
func TestRegressionMinimisesItsLoss(t *testing.T) {
	const features, labels, keep, ridge = 4, 200, 0.99, 5
	random, r := rand.New(rand.NewPCG(1, 1)), newRegression(features, keep, ridge)
	var xs [labels][features]float64
	var ys [labels]float64
	for i := range xs {
		xs[i] = [...]float64{random.NormFloat64(), 1e3 * random.NormFloat64(), 1e-3 * random.Float64(), 0}
		ys[i] = xs[i][0] + xs[i][1]/500 + random.NormFloat64()
		r.add(xs[i][:], ys[i])
	}
	r.solve(mat.NewCholesky(features), make([]float64, features))
	share := ridge * (1 - keep) / (1 - math.Pow(keep, labels))
	for j := range features - 1 {
		var gradient, squares float64
		for i, x := range xs {
			weight := math.Pow(keep, float64(labels-1-i))
			gradient, squares = gradient+weight*x[j]*(mat.Dot(r.coefficients, x[:])-ys[i]), squares+weight*x[j]*x[j]
		}
		assert.InDelta(t, 0, (gradient+share*(1+10*share)*squares*r.coefficients[j])/math.Sqrt(squares), 1e-9)
	}
	assert.Less(t, r.at([]float64{1e9, 0, 0, 1e9}), 10.0, "a feature far beyond its past is clipped")
}

func TestWildValuesNeverReachAForecast(t *testing.T) {
	o := Options{Every: 2 * time.Hour, Steps: 12, Ahead: []string{"a"}, Present: []string{"b"}, Late: 2, Committee: committee.Options{Budget: 8}}
	c, err := New(o)
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(2, 2))
	wave := func(step int) float64 { return 10 + math.Sin(float64(step)*math.Pi/6) + random.NormFloat64()/20 }
	spoil := func(step int) float64 {
		if wild := []float64{math.NaN(), math.Inf(1), -1e300, 65535}; step > 100 && random.IntN(40) == 0 {
			return wild[random.IntN(len(wild))]
		}
		return wave(step)
	}
	for step := range 600 {
		input, label := c.Screen(spoil(step))
		now := Now{Time: int64(step) * int64(o.Every), Target: input, Present: []float64{spoil(step)}, Ahead: [][]float64{make([]float64, o.Steps+1)}}
		for i := range now.Ahead[0] {
			now.Ahead[0][i] = spoil(step + i)
		}
		c.Learn(now.Time, label)
		for i, value := range c.Predict(&now).Values {
			if step > 100 {
				require.InDelta(t, wave(step+i+1), value, 0.8, "step %d", step)
			}
		}
	}

	saver := state.Saver(nil)
	c.Code(saver)
	footprint, err := Plan(o)
	require.NoError(t, err)
	assert.LessOrEqual(t, int64(len(saver.Bytes())), footprint.State)
	o.Late = 0
	other, err := New(o)
	require.NoError(t, err)
	loader := state.Loader(saver.Bytes())
	other.Code(loader)
	require.NoError(t, loader.Err())
	assert.True(t, other.Summary().Ready, "a change of Late loses nothing")
}

func TestASpikeAtOneTimeEachDayIsLearnt(t *testing.T) {
	c, err := New(Options{Every: time.Hour, Steps: 4, Committee: committee.Options{Budget: 8}})
	require.NoError(t, err)
	var forecast *Forecast
	for hour := range int64(25*24 + 5) {
		standby := 1 + float64(hour%2)/100
		now := Now{Time: hour * int64(time.Hour), Target: standby}
		if hour%24 == 7 && hour > 5*24 {
			now.Target = 2000
		}
		c.Learn(now.Time, now.Target)
		forecast = c.Predict(&now)
	}
	assert.InDelta(t, 2000, forecast.Values[2], 300)
}
