package agent

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNothingIsPublishedBeforeTheFirstLabel(t *testing.T) {
	for model, first := range map[string]int64{softSensor: 1, offGrid: 1, forecast: 5} {
		e := newBench(t, Recorded, model)
		e.rows(0, 10)
		e.Finish()
		assert.Equal(t, span(first, 10), e.steps(), model)
		e.requireRightLabels(t)
	}
}

func TestALabelChangesNoPredictionUpToItsOwnStep(t *testing.T) {
	// A forecast's label is also the next steps' input, so its own step is 3 minutes before.
	for model, firstChanged := range map[string]int64{softSensor: 41, offGrid: 41, forecast: 40} {
		plain, changed := newBench(t, Recorded, model), newBench(t, Recorded, model)
		plain.rows(0, 50)
		changed.rows(0, 40)
		other := row(40)
		other[y]++
		changed.send(start+40*minute, other)
		changed.rows(41, 50)
		for i, step := range plain.steps() {
			assert.Equal(t, step < firstChanged, plain.predictions[i].Value == changed.predictions[i].Value, "%s step %d", model, step)
		}
	}
}

func TestAStepSeesReadingsUpToItsTimeAndNoLater(t *testing.T) {
	e := newBench(t, Recorded, softSensor)
	e.send(start-50*second, values{a: 1, b: 1})
	e.send(start-10*second, values{a: 2})
	e.send(start, values{b: 3})
	e.send(start+1, values{a: 4, b: 4})
	assert.Equal(t, []float64{2, 3}, e.inputs())
}

func TestReadingsOffTheGridLabelTheRightSteps(t *testing.T) {
	send := func(e *bench) {
		for i := range int64(12) {
			e.send(start+i*minute-40*second, values{a: 1, b: 2, y: float64(i) - 0.5})
			if i != 7 {
				e.send(start+i*minute-15*second, values{y: float64(i)})
			}
		}
		e.Advance(start + 12*minute)
	}
	soft, ahead := newBench(t, Recorded, softSensor), newBench(t, Recorded, forecast)
	send(soft)
	send(ahead)
	assert.Equal(t, map[int64]float64{1: 1, 2: 2, 3: 3, 4: 4, 5: 5, 6: 6, 7: 6.5, 8: 8, 9: 9, 10: 10, 11: 11}, soft.labels())
	assert.Equal(t, map[int64]float64{8: 8, 9: 9, 10: 10, 11: 11}, ahead.labels())
	assert.Equal(t, start+8*minute, ahead.predictions[0].TargetTime)
}

func TestASoftSensorLearnsOnlyFreshLabelsAndGoesOnWithout(t *testing.T) {
	e := newBench(t, Recorded, softSensor)
	e.rows(0, 3)
	e.Advance(start + 10*minute)
	assert.Equal(t, span(1, 10), e.steps())
	assert.Len(t, e.outcomes, 2)
}

func TestLags(t *testing.T) {
	cfg := configWith(t, "", "inputs = ['b@1h', 'a']\nevery = '30m'\nhorizon = '1h'")
	e := benchFor(t, Recorded, cfg)
	for i := range int64(3) {
		e.send(start+i*30*minute, values{a: 1, b: float64(20 + i), y: 3})
	}
	e.Finish()
	assert.Equal(t, []float64{3, 1, 20}, e.inputs(), "y, a, b@1h")
	assert.Equal(t, map[string]int64{"no value for b@1h": 2}, e.status().SkippedFor)
}

func TestStaleAndUnavailableInputsSkipSteps(t *testing.T) {
	e := benchFor(t, Recorded, configWith(t, "max_age = '2m'", softSensor))
	e.rows(0, 2)
	e.Advance(start + 6*minute)
	assert.Equal(t, "a was older than its max_age", e.status().Waiting)
	e.rows(6, 7)
	e.send(start+7*minute, values{b: unavailable})
	e.Finish()
	assert.Equal(t, []int64{1, 2, 3, 6}, e.steps())
	assert.Equal(t, []bool{true, false, true, false}, e.online)
	assert.Equal(t, "b is unavailable", e.status().Waiting)
	assert.EqualValues(t, 3, e.status().Skipped)
}

func TestOffTheGridALabelGoesToTheLastStepOnce(t *testing.T) {
	e := newBench(t, Recorded, offGrid)
	e.rows(0, 1)
	e.send(start+1*minute, values{a: 1})
	e.send(start+2*minute, values{b: 1})
	e.send(start+2*minute+second, values{y: 2})
	e.send(start+2*minute+2*second, values{y: 99}) // that step has its label
	e.sendStamped(start+3*minute, start+1*minute+second, values{y: 1})
	e.send(start+4*minute, values{a: 2})
	e.send(start+5*minute, values{a: unavailable, y: 99}) // its own step was skipped
	e.send(start+6*minute, values{a: 3})
	e.send(start+6*minute+2*hour, values{y: 6})
	e.send(start+day, values{a: 4, b: 4})
	e.send(start+3*day, values{y: 99}) // too long after
	assert.Equal(t, []int64{1, 2, 4, 6, 1440}, e.steps())
	assert.Equal(t, map[int64]float64{1: 1, 2: 2, 6: 6}, e.labels())
	assert.EqualValues(t, 3, e.status().Unmatched)
}

func TestLateLabelsFindTheirStepsWithinMaxPending(t *testing.T) {
	e := newBench(t, Live, softSensor+"max_pending = 5")
	e.rows(0, 1)
	e.tick(start, start+10*minute+second)
	now := start + 10*minute + second
	e.sendStamped(now, start+4*minute, values{y: 99}) // six steps ago
	e.sendStamped(now, start+5*minute, values{y: 5})
	e.sendStamped(now, start+7*minute-30*second, values{y: 99})
	e.sendStamped(now, start+7*minute-20*second, values{y: 7})
	e.sendStamped(now, start+7*minute-40*second, values{y: 99})
	e.tick(now, now+minute)
	assert.Equal(t, map[int64]float64{5: 5, 7: 7}, e.labels())
}

func TestDelayedLabelsComeAfterTheStepAtThatInstant(t *testing.T) {
	for _, model := range []string{softSensor, offGrid} {
		e := newBench(t, Recorded, model+"max_pending = 2")
		e.DelayLabels(20 * time.Minute)
		e.rows(0, 60)
		assert.EqualValues(t, 21, e.steps()[0], model)
		assert.Len(t, e.outcomes, 18, model)
		e.Finish()
		e.requireRightLabels(t)
		assert.EqualValues(t, 60, e.status().Samples, model)
	}
}

func TestADelayDoesNotChangeWhichReadingIsTheLabel(t *testing.T) {
	for _, delay := range []time.Duration{30 * time.Second, 150 * time.Second} {
		e := newBench(t, Recorded, softSensor)
		e.DelayLabels(delay)
		for i := range int64(12) {
			e.send(start+i*minute-40*second, values{a: 1, b: 2, y: -1})
			e.send(start+i*minute-15*second, values{y: row(i)[y]})
		}
		e.requireRightLabels(t)
	}
}

func TestALateReadingEntersTheLags(t *testing.T) {
	e := newBench(t, Recorded, "inputs = ['a', 'y@3m']\nevery = '1m'")
	e.DelayLabels(2 * time.Minute)
	e.rows(0, 10)
	e.Finish()
	assert.Equal(t, []float64{row(9)[a], row(6)[y]}, e.inputs())
}

func TestAWildTargetIsFlaggedAndNeverPublishedAsAPrediction(t *testing.T) {
	for _, model := range []string{softSensor, offGrid, forecast} {
		for _, wild := range []float64{65535, -math.MaxFloat64} {
			e := newBench(t, Recorded, model)
			e.rows(0, 100)
			e.send(start+100*minute, values{y: wild, a: 0, b: 0})
			e.rows(110, 130) // a forecast holds the wild value meanwhile
			for _, p := range e.predictions {
				require.InDelta(t, 10, p.Value, 4, model)
			}
			require.Equal(t, wild, e.labels()[100])
			for _, o := range e.outcomes {
				require.Equal(t, o.Actual == wild, o.Anomaly && o.Glitch, model)
			}
		}
	}
}

func TestModelsOfOneAgentAreIndependent(t *testing.T) {
	alone := newBench(t, Recorded, forecast)
	both := newBench(t, Recorded, forecast+"[model.other]\ntarget = 'a'\ninputs = ['y']\nbudget = 4")
	alone.rows(0, 50)
	both.rows(0, 50)
	assert.Subset(t, both.lines, alone.lines)
	assert.EqualValues(t, 50, both.Status(start).Models["other"].Samples)
}
