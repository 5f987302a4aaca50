package agent

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors"
)

// The sensors of every test config, by index.
const (
	a = iota
	b
	y
)

const (
	second = int64(time.Second)
	minute = int64(time.Minute)
	hour   = int64(time.Hour)
	day    = 24 * hour
	start  = 20_000 * day // a midnight in 2024
)

var unavailable = math.NaN()

// Models of sensor y, for tests to add keys to.
const (
	softSensor = "inputs = ['a', 'b']\nevery = '1m'\n"
	offGrid    = "inputs = ['a', 'b']\n"
	forecast   = "inputs = ['a', 'y@2m']\nevery = '1m'\nhorizon = '3m'\n"
)

func configWith(t testing.TB, sensorKeys, modelKeys string) *config.Config {
	return configOf(t, keys{a: sensorKeys, b: sensorKeys, y: sensorKeys}, modelKeys)
}

// keys are lines of TOML, by sensor.
type keys map[int]string

func configOf(t testing.TB, sensorKeys keys, modelKeys string) *config.Config {
	text := "timezone = 'UTC'\n"
	for i, name := range []string{"a", "b", "y"} {
		if text += "[sensor." + name + "]\ntopic = 'in'\n" + sensorKeys[i] + "\n"; !strings.HasPrefix(sensorKeys[i], "field") {
			text += "field = '" + name + "'\n"
		}
	}
	cfg, err := config.Parse("test.toml", []byte(text+"[model.m]\ntarget = 'y'\nbudget = 8\n"+modelKeys))
	require.NoError(t, err)
	return cfg
}

// A bench is an engine that keeps what it publishes.
type bench struct {
	*Engine
	predictions []Prediction
	outcomes    []Outcome
	curves      []Curve
	alarms      []Alarm
	lines       []string
	online      []bool
	notices     []Notice
}

func newBench(t testing.TB, source Source, modelKeys string) *bench {
	return benchFor(t, source, configWith(t, "", modelKeys))
}

func benchFor(t testing.TB, source Source, cfg *config.Config) *bench {
	var e bench
	var err error
	e.Engine, err = New(cfg, &e, source)
	require.NoError(t, err)
	return &e
}

func (e *bench) Prediction(p *Prediction) {
	e.predictions, e.lines = append(e.predictions, *p), append(e.lines, string(p.AppendJSON(nil)))
}

func (e *bench) Outcome(o *Outcome) {
	e.outcomes, e.lines = append(e.outcomes, *o), append(e.lines, string(o.AppendJSON(nil)))
}

func (e *bench) Curve(c *Curve) {
	kept := *c
	kept.Values, kept.Lower, kept.Upper = slices.Clone(c.Values), slices.Clone(c.Lower), slices.Clone(c.Upper)
	e.curves, e.lines = append(e.curves, kept), append(e.lines, string(c.AppendJSON(nil)))
}

func (e *bench) Alarm(a *Alarm) {
	e.alarms, e.lines = append(e.alarms, *a), append(e.lines, string(a.AppendJSON(nil)))
}

func (e *bench) Availability(_ int, online bool) { e.online = append(e.online, online) }

func (e *bench) Notice(n Notice) { e.notices = append(e.notices, n) }

// warnings returns the notices that are not routine.
func (e *bench) warnings() []Notice {
	return slices.DeleteFunc(slices.Clone(e.notices), func(n Notice) bool { return n.Routine })
}

// values are one message's, by sensor.
type values map[int]float64

func (v values) readings(like sensors.Reading) (readings []sensors.Reading) {
	for like.Sensor = a; like.Sensor <= y; like.Sensor++ {
		var ok bool
		if like.Value, ok = v[like.Sensor]; ok {
			readings = append(readings, like)
		}
	}
	return readings
}

func (e *bench) send(now int64, v values) { e.Observe(now, v.readings(sensors.Reading{Time: now})) }

func (e *bench) sendStamped(now, stamp int64, v values) {
	e.Observe(now, v.readings(sensors.Reading{Time: stamp, Stamped: true}))
}

func (e *bench) sendRetained(now int64, v values) {
	e.Observe(now, v.readings(sensors.Reading{Time: now, Retained: true}))
}

// publish sends a payload through the decoder.
func (e *bench) publish(now int64, format string, args ...any) {
	e.Observe(now, e.Decoder().Decode("in", fmt.Appendf(nil, format, args...), now, false))
}

// tick lets live time pass, as the agent's loop does.
func (e *bench) tick(from, to int64) {
	for now := from; now <= to; now += second {
		e.Advance(now)
	}
}

// row returns the i-th values of a made-up process. No two labels are equal.
func row(i int64) values {
	x := float64(i)
	return values{a: math.Sin(x / 3), b: math.Cos(x / 7), y: 10 + math.Sin(x/3) + x/1000}
}

// rows sends rows from..to-1, a minute apart.
func (e *bench) rows(from, to int64) {
	for i := from; i < to; i++ {
		e.send(start+i*minute, row(i))
	}
}

func (e *bench) restoreWhole(t testing.TB, saved []byte) {
	t.Helper()
	discarded, err := e.Restore(saved)
	require.NoError(t, err)
	require.Empty(t, discarded)
}

func (e *bench) status() ModelStatus { return e.Status(start).Models["m"] }

// steps returns the minute of each prediction.
func (e *bench) steps() (minutes []int64) {
	for _, p := range e.predictions {
		minutes = append(minutes, (p.Time-start)/minute)
	}
	return minutes
}

// labels returns each outcome's actual value, by the minute that it was predicted for.
func (e *bench) labels() map[int64]float64 {
	labels := map[int64]float64{}
	for _, o := range e.outcomes {
		labels[(o.TargetTime-start)/minute] = o.Actual
	}
	return labels
}

// inputs returns the values of the last step.
func (e *bench) inputs() []float64 { return slices.Clone(e.models[0].frames.Frame.Values) }

// requireRightLabels checks that each outcome's label is the row of its own minute.
func (e *bench) requireRightLabels(t *testing.T) {
	t.Helper()
	require.NotEmpty(t, e.outcomes)
	for at, actual := range e.labels() {
		require.Equal(t, row(at)[y], actual, "minute %d", at)
	}
}

func span(from, to int64) (all []int64) {
	for i := from; i < to; i++ {
		all = append(all, i)
	}
	return all
}

// meanSince averages a measure of the first model's outcomes from that minute on.
func (e *bench) meanSince(from int64, measure func(Outcome) float64) float64 {
	var sum, n float64
	for _, o := range e.outcomes {
		if o.Model == 0 && o.TargetTime >= start+from*minute {
			sum, n = sum+measure(o.Unwrapped()), n+1
		}
	}
	return sum / n
}

func (e *bench) errorSince(from int64) float64 {
	return math.Sqrt(e.meanSince(from, func(o Outcome) float64 { return (o.Actual - o.Predicted) * (o.Actual - o.Predicted) }))
}

func (e *bench) coverageSince(from int64) float64 {
	return e.meanSince(from, func(o Outcome) float64 {
		if o.Lower <= o.Actual && o.Actual <= o.Upper {
			return 1
		}
		return 0
	})
}

// allocationRuns is for [testing.AllocsPerRun], which counts the whole process and rounds the mean
// down. Over this many runs the runtime's few strays come to zero, and one in each run does not.
const allocationRuns = 8
