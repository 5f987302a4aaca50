package agent

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
)

const quarterHourly = "every = '15m'\nhorizon = '15m'\n"

// litres returns a water meter's total after so many minutes: 9 a minute from 7:00 to 7:08 and from 19:00 to 19:08.
func litres(minutes int64) int64 {
	return 1000 + 72*(minutes/720) + 9*max(0, min(minutes%720-420, 8))
}

func TestAMetersStepsAddUpToWhatItCounted(t *testing.T) {
	for name, speaks := range map[string]func(m int64) bool{
		"every minute":  func(int64) bool { return true },
		"when it moves": func(m int64) bool { return m == 0 || litres(m) != litres(m-1) },
		"every hour":    func(m int64) bool { return m%60 == 0 },
	} {
		e := benchFor(t, Recorded, configOf(t, keys{y: "counter = true\nscale = 60"}, quarterHourly))
		for m := range int64(6*1440 + 1) {
			if e.Advance(start + m*minute); speaks(m) {
				e.publish(start+m*minute, `{"y":%d}`, litres(m))
			}
		}
		counted, moving := 0.0, 0
		for at, rate := range e.labels() {
			if at > 3*1440 && at <= 5*1440 && rate != 0 {
				counted, moving = counted+15*rate, moving+1
			}
		}
		assert.InDelta(t, litres(5*1440)-litres(3*1440), counted, 1e-6, name)
		assert.LessOrEqual(t, moving, 4*4, name)
	}
}

func TestAMeterThatRepeatsItsTotalHasItsMeanRate(t *testing.T) {
	e := benchFor(t, Recorded, configOf(t, keys{y: "counter = true\nscale = 3600"}, quarterHourly))
	for i := range int64(1000) {
		e.publish(start+i*30*second, `{"y":%.2f}`, 7000+0.05*float64(i/10))
	}
	require.NotEmpty(t, e.outcomes)
	for _, o := range e.outcomes {
		assert.InDelta(t, 0.6, o.Actual, 1e-6)
	}
	assert.Contains(t, e.status().Hint, "y has never moved")
	assert.Empty(t, e.warnings())
}

func TestAMeanIsWeightedByTime(t *testing.T) {
	e := benchFor(t, Recorded, configOf(t, keys{a: "aggregate = 'mean'"}, softSensor))
	e.send(start, values{a: 100, b: 100})
	e.send(start+45*second, values{a: 2000, b: 2000})
	e.send(start+51*second, values{a: 0, b: 0})
	e.Advance(start + 61*second)
	assert.InDeltaSlice(t, []float64{0.75*100 + 0.1*2000, 0}, e.inputs(), 1e-9)
}

func TestSilenceIsKeptThroughOnlyWhereItIsAHabit(t *testing.T) {
	// Each sensor speaks every ten minutes, and is silent for the last ten hours.
	for _, c := range []struct {
		name, keys       string
		nightly, lasting bool
		skipped          int64 // in those hours
	}{
		{"changes only", "", true, false, 0},
		{"on a timer", "", false, false, 36},
		{"an explicit max_age", "max_age = '1h'", true, false, 36},
		{"an export", "", false, true, 0},
	} {
		e := benchFor(t, Recorded, configOf(t, keys{y: c.keys}, quarterHourly))
		for m := int64(0); m <= 4*1440+720; m += 10 {
			if now := start + m*minute; !c.nightly || m%1440 <= 720 {
				e.Observe(now, values{y: float64(m % 700)}.readings(sensors.Reading{Time: now, Lasting: c.lasting}))
			}
		}
		before := e.status().Skipped
		e.Advance(start + 4*day + 22*hour + 1)
		if assert.Equal(t, c.skipped, e.status().Skipped-before, c.name); c.skipped > 0 {
			last := e.warnings()[len(e.warnings())-1]
			assert.Equal(t, "y", last.Sensor)
			assert.Contains(t, last.Text, `max_age = "never"`)
		}
	}
}

func TestARetainedValueIsNewsOnlyIfItDiffers(t *testing.T) {
	e := newBench(t, Live, offGrid)
	e.sendRetained(start, values{a: 1, b: 2, y: 3})
	assert.Zero(t, e.status().Steps)
	e.sendRetained(start+2*second, values{b: 6, y: 7})
	e.send(start+3*second, values{a: 8})
	assert.Equal(t, []float64{8, 6}, e.inputs())
	assert.Zero(t, e.status().Samples)

	e.send(start+2*hour, values{a: 9})
	restarted := newBench(t, Live, offGrid)
	restarted.restoreWhole(t, e.AppendState(nil))
	restarted.sendRetained(start+2*hour+second, values{b: 6})
	restarted.send(start+2*hour+2*second, values{a: 9})
	assert.EqualValues(t, 2, restarted.status().Skipped, "a stale value stays stale")
}

func TestATargetHeardOnlyAsRetainedGetsForecasts(t *testing.T) {
	e := newBench(t, Live, "every = '1m'\nhorizon = '1m'")
	e.sendRetained(start, values{y: 3})
	e.tick(start, start+5*minute)
	require.Len(t, e.predictions, 5)
	assert.Equal(t, 3.0, e.predictions[4].Value)
	assert.Zero(t, e.status().Samples)
}

func TestAnOutageTeachesNothing(t *testing.T) {
	e := newBench(t, Live, "every = '1s'\nhorizon = '3s'")
	for i := range int64(600) {
		listening := i < 300 || i >= 420
		e.Advance(start + i*second - second/2)
		if e.Listening(listening); listening {
			e.send(start+i*second, row(i))
		}
	}
	for _, o := range e.outcomes {
		i := (o.TargetTime - start) / second
		assert.Equal(t, row(i)[y], o.Actual, "second %d", i)
		assert.False(t, o.Anomaly, "second %d", i)
	}
	assert.InDelta(t, 600-120-6, len(e.outcomes), 5)
}

func TestAModelGoesOnWithoutAnInput(t *testing.T) {
	for name, c := range map[string]struct{ unlike, mostError float64 }{"a near-copy": {0.05, 0.16}, "a poor stand-in": {0.7, 0.7}} {
		e, random := newBench(t, Recorded, softSensor+"fill_missing = true"), rand.New(rand.NewPCG(1, 2))
		for i := range int64(2000) {
			x := random.NormFloat64()
			v := values{a: x, b: x + c.unlike*random.NormFloat64(), y: x + 0.1*random.NormFloat64()}
			if i >= 1000 {
				v[a] = unavailable
			}
			e.send(start+i*minute, v)
		}
		assert.Less(t, e.errorSince(1000), c.mostError, name)
		assert.InDelta(t, 0.9, e.coverageSince(1000), 0.05, name)
		assert.Contains(t, e.lines[len(e.lines)-2], `"missing":["a"]`)
		assert.EqualValues(t, 1999, e.status().Samples)
	}
}

func TestAModelStopsWithoutItsOnlyUsefulInput(t *testing.T) {
	e, random := newBench(t, Recorded, "inputs = ['a']\nevery = '1m'\nhorizon = '1m'\nfill_missing = true"), rand.New(rand.NewPCG(1, 2))
	level := 0.0
	for i := range int64(1500) {
		step := random.NormFloat64()
		v := values{a: step, y: level}
		if level += step; i >= 1000 {
			v[a] = unavailable
		}
		e.send(start+i*minute, v)
	}
	assert.Contains(t, e.status().Waiting, "a is unavailable, and without it the model is no better")
	assert.False(t, e.online[len(e.online)-1])
}

func TestVersion1StateOutlivesAnEditOfItsInputs(t *testing.T) {
	e := newBench(t, Live, "inputs = ['b', 'y@2m']\nevery = '1m'\nhorizon = '3m'\n"+goldenSoftSensor)
	e.restoreWhole(t, golden(t, 1))
	e.rows(150, 160)
	assert.Greater(t, e.status().Samples, int64(150))
	assert.Less(t, e.errorSince(150), 0.3)
}

func TestValuesAndBoundsArePossible(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	wave := func(i int64) float64 { return math.Sin(float64(i)/8) + 0.1*random.NormFloat64() }
	for name, c := range map[string]struct {
		keys      string
		value     func(int64) float64
		low, high float64
	}{
		"a floor":     {"", func(i int64) float64 { return max(0, 500*wave(i)) }, 0, math.Inf(1)},
		"on and off":  {"", func(i int64) float64 { return max(0, math.Copysign(1, wave(i))) }, 0, 1},
		"min and max": {"min = -1\nmax = 1\nscale = -2", func(i int64) float64 { return 2 * math.Tanh(3*wave(i)) }, -2, 2},
	} {
		e := benchFor(t, Recorded, configOf(t, keys{y: c.keys}, "inputs = ['y@2m']\nevery = '1m'\nhorizon = '3m'"))
		for i := range int64(600) {
			e.send(start+i*minute, values{y: c.value(i)})
		}
		for _, p := range e.predictions[150:] {
			require.True(t, c.low <= p.Lower && p.Lower <= p.Value && p.Value <= p.Upper && p.Upper <= c.high, "%s: %+v", name, p)
		}
		for _, o := range e.outcomes[150:] {
			require.Equal(t, o.Actual < o.Lower || o.Actual > o.Upper, o.Score > 1, "%s: %+v", name, o)
		}
	}
	e := newBench(t, Recorded, "every = '1m'\nhorizon = '10m'")
	for i := range int64(300) {
		e.send(start+i*minute, values{y: 30 - float64(i)/10})
	}
	assert.Negative(t, e.predictions[len(e.predictions)-1].Value, "a temperature has no floor")
}

func TestDirectionsWrap(t *testing.T) {
	for _, model := range []string{"every = '1m'\nhorizon = '1m'", "inputs = ['a']\nevery = '1m'"} {
		cfg := configWith(t, "period = 360", model)
		cfg.Models[0].Budget = 24
		e, random := benchFor(t, Recorded, cfg), rand.New(rand.NewPCG(1, 2))
		for i := range int64(900) {
			e.send(start+i*minute, values{a: float64(7 * i % 360), y: math.Mod(float64(7*i+100)+2*random.NormFloat64(), 360)})
		}
		for _, p := range e.predictions {
			require.True(t, p.Value >= 0 && p.Value <= 360, p)
		}
		assert.Less(t, e.errorSince(400), 4.0, model)
		assert.InDelta(t, 0.9, e.coverageSince(400), 0.05, model)
	}
}

func TestALoneSpikeIsNoBaseAndNoPartOfAScore(t *testing.T) {
	e := newBench(t, Recorded, forecast)
	for i := range int64(900) {
		v := row(i)
		if i%140 == 139 {
			v[y] = 15
		}
		e.send(start+i*minute, v)
	}
	for _, p := range e.predictions[100:] {
		require.Less(t, p.Value, 12.5)
	}
	assert.EqualValues(t, 6, e.status().Glitches)
	assert.Less(t, *e.status().Error, 0.25)
}

func TestIntervalsAreNarrowAtNightAndHoldAtNoon(t *testing.T) {
	cfg := configWith(t, "", "every = '1h'\nhorizon = '3h'\ncalendar = ['time_of_day']")
	cfg.Models[0].Budget = 32
	e, random := benchFor(t, Recorded, cfg), rand.New(rand.NewPCG(1, 2))
	for i := range int64(120 * 24) {
		e.send(start+i*hour, values{y: max(0, -3000*math.Cos(float64(i)*math.Pi/12)-1) * (0.3 + 0.7*random.Float64())})
	}
	var widths, covered [24]float64
	for _, o := range e.outcomes[len(e.outcomes)-100*24:] {
		h := o.TargetTime / hour % 24
		if widths[h] += o.Upper - o.Lower; o.Score <= 1 {
			covered[h]++
		}
	}
	assert.Less(t, widths[0], widths[12]/10)
	assert.InDelta(t, 90, (covered[11]+covered[12]+covered[13])/3, 5)
	s := e.status()
	assert.Equal(t, "the typical day", s.BestBaseline)
	assert.Less(t, *s.BestBaselineError, *s.BaselineError/2)
}

func TestARunningTotalGetsAHint(t *testing.T) {
	e := newBench(t, Recorded, quarterHourly)
	for i := range int64(400) {
		e.send(start+i*15*minute, values{y: float64(i%96) / 8})
	}
	assert.Contains(t, e.status().Hint, "counter = true")
}

func TestAClockThatIsAnHourOffIsNamedOnce(t *testing.T) {
	e := newBench(t, Live, softSensor)
	for i := range int64(20) {
		e.sendStamped(start+i*minute, start+i*minute-hour, row(i))
	}
	assert.Equal(t, []Notice{{"m", noticeSkew, "a", -3600e9, false}, {"m", noticeSkew, "b", -3600e9, false}}, e.warnings())
}

func TestAStepWhoseInputsWentUnheardIsNotLearnt(t *testing.T) {
	e := newBench(t, Live, softSensor)
	e.rows(0, 10)
	e.Listening(false)
	e.tick(start+10*minute, start+14*minute+second)
	e.Listening(true)
	e.sendStamped(start+14*minute+2*second, start+13*minute, values{y: 5})
	assert.EqualValues(t, 1, e.status().Unmatched)
}

func TestAClockSlightlyAheadSetsOffNoStep(t *testing.T) {
	e := newBench(t, Live, softSensor)
	e.rows(0, 10)
	e.sendStamped(start+10*minute-3*second, start+10*minute+4*second, values{a: 1})
	assert.EqualValues(t, 10, e.status().Steps)
}
