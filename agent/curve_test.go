package agent

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

const (
	dayAhead = "curve = true\nevery = '1h'\nhorizon = '24h'\n"
	outlook  = "field = 'a[*].v'\ntime_field = 'a[*].t'\nahead = true"
)

// noise is the same for the same arguments.
func noise(stream uint64, i int64) float64 {
	return rand.New(rand.NewPCG(stream, uint64(i))).NormFloat64()
}

// A roof gives power y under a sky whose clearness, a, changes each midnight and is forecast.
type roof struct {
	*bench
	reach     int64 // of the weather forecast; 0 for none
	dark      bool  // the power is not reported
	sky       uint64
	zone      *time.Location
	now, step int64
}

func roofConfig(t *testing.T, model string) *config.Config {
	cfg := configOf(t, keys{a: outlook, y: "min = 0\nunit = 'W'"}, model)
	cfg.Models[0].Budget = 32
	return cfg
}

func newRoof(t *testing.T, model string) *roof {
	cfg := roofConfig(t, model)
	return &roof{bench: benchFor(t, Live, cfg), reach: 36 * hour, zone: time.UTC, now: start, step: int64(cfg.Models[0].Every)}
}

func (r *roof) clearness(t int64) float64 { return 0.6 + 0.3*math.Tanh(noise(r.sky, t/day)) }

func (r *roof) power(t int64) float64 {
	local := time.Unix(0, t).In(r.zone)
	sun := max(0, -math.Cos(2*math.Pi*(float64(local.Hour())+float64(local.Minute())/60)/24))
	return math.Round(1000 * sun * r.clearness(t) * (1 + 0.03*noise(99, t)))
}

func (r *roof) run(length int64) {
	for end := r.now + length; r.now < end; r.now += r.step {
		var points []string
		for t := r.now / hour * hour; r.reach > 0 && t <= r.now+r.reach; t += hour {
			points = append(points, fmt.Sprintf(`{"t":%d,"v":%g}`, t/second, r.clearness(t)))
		}
		if r.publish(r.now, `{"a":[%s]}`, strings.Join(points, ",")); !r.dark {
			r.publish(r.now, `{"y":%g}`, r.power(r.now))
		}
		r.Advance(r.now + second)
	}
}

// score judges the curves made since a time, over all their steps.
func (r *roof) score(since int64) (rms, yesterday, coverage float64) {
	var n float64
	for _, c := range r.curves {
		for i, value := range c.Values {
			if t := c.Time + int64(i+1)*r.step; c.Time >= since && r.power(t) > 0 {
				actual := r.power(t)
				rms, yesterday, n = rms+math.Pow(actual-value, 2), yesterday+math.Pow(actual-r.power(t-(1+int64(i)*r.step/day)*day), 2), n+1
				if c.Lower[i] <= actual && actual <= c.Upper[i] {
					coverage++
				}
			}
		}
	}
	return math.Sqrt(rms / n), math.Sqrt(yesterday / n), coverage / n
}

func (r *roof) last() Curve { return r.curves[len(r.curves)-1] }

func (r *roof) lastMissing(t *testing.T) []string {
	var message struct{ Missing []string }
	c := r.last()
	require.NoError(t, json.Unmarshal(c.AppendJSON(nil), &message))
	return message.Missing
}

func width(c Curve, from, to int) (sum float64) {
	for i := from; i < to; i++ {
		sum += c.Upper[i] - c.Lower[i]
	}
	return sum
}

func TestCurvesOfAnyShapeBeatYesterdayWithinTheirBounds(t *testing.T) {
	for _, shape := range [][2]string{{"1h", "24h"}, {"30m", "3h"}, {"2h", "7d"}, {"50m", "25h"}, {"1h", "1h"}} {
		r := newRoof(t, fmt.Sprintf("curve = true\nevery = %q\nhorizon = %q", shape[0], shape[1]))
		r.reach, r.now = 0, (start/r.step+1)*r.step
		r.run(50 * day)
		assert.EqualValues(t, (50*day+r.step-1)/r.step, len(r.curves), "one from the first step on")
		assert.False(t, r.curves[0].Ready)
		assert.Contains(t, r.lines[0], `"lower":[null`)
		rms, yesterday, coverage := r.score(start + 14*day)
		assert.Less(t, rms, 0.85*yesterday, shape)
		assert.InDelta(t, 0.9, coverage, 0.08, shape)
		for i, c := range r.curves {
			end := len(c.Values) - 1
			require.Equal(t, c.Values[end], r.predictions[i].Value)
			for j := 0; j <= end && c.Ready; j++ {
				require.True(t, 0 <= c.Lower[j] && c.Lower[j] <= c.Values[j] && c.Values[j] <= c.Upper[j])
			}
		}
		assert.Less(t, len(r.lines[len(r.lines)-2]), 300+3*7*len(r.last().Values), "numbers are rounded")
	}
}

func TestTheFirstWeekIsNoWorseThanYesterday(t *testing.T) {
	for sky := range uint64(5) {
		r := newRoof(t, dayAhead+"inputs = ['a']")
		r.sky = sky
		r.run(7 * day)
		rms, yesterday, _ := r.score(start + day)
		assert.Less(t, rms, yesterday)
		assert.True(t, r.last().Ready)
	}
}

func TestAWeatherFeedHelpsAndItsLossIsOwnedUpTo(t *testing.T) {
	r := newRoof(t, dayAhead+"inputs = ['a']")
	r.run(40*day + hour)
	rms, yesterday, _ := r.score(start + 20*day)
	assert.Less(t, rms, 0.25*yesterday)
	assert.Empty(t, r.lastMissing(t))
	informed := r.last()

	r.reach = 0
	r.run(day) // what it last said now covers half the horizon
	assert.Equal(t, []string{"a"}, r.lastMissing(t))
	assert.Less(t, width(r.last(), 6, 12), 1.5*width(informed, 6, 12))
	assert.Greater(t, width(r.last(), 12, 18), 2*width(informed, 12, 18))

	stopped := r.now
	r.run(14 * day)
	rms, yesterday, coverage := r.score(stopped)
	assert.Less(t, rms, yesterday)
	assert.Greater(t, coverage, 0.8)
	require.Len(t, r.warnings(), 1)
	assert.Contains(t, r.warnings()[0].Text, "do not cover the horizon")

	r.reach = 36 * hour
	back := r.now
	r.run(3 * day)
	rms, yesterday, _ = r.score(back)
	assert.Less(t, rms, 0.4*yesterday)
	assert.Empty(t, r.lastMissing(t))
}

func TestAFeedThatStartsLateIsTakenUp(t *testing.T) {
	r := newRoof(t, dayAhead+"inputs = ['a']")
	r.reach = 0
	r.run(10 * day)
	assert.True(t, r.last().Ready)
	assert.Equal(t, []string{"a"}, r.lastMissing(t))
	r.reach = 36 * hour
	r.run(30 * day)
	rms, yesterday, _ := r.score(start + 30*day)
	assert.Less(t, rms, 0.3*yesterday)
}

func TestACurveOutlivesItsTarget(t *testing.T) {
	r := newRoof(t, dayAhead+"inputs = ['a']")
	r.run(30 * day)
	r.dark = true
	learnt := r.status().Samples
	r.run(3 * day)
	assert.LessOrEqual(t, r.status().Samples, learnt+2)
	assert.Equal(t, []string{"y"}, r.lastMissing(t))
	rms, yesterday, coverage := r.score(start + 30*day)
	assert.Less(t, rms, 0.6*yesterday)
	assert.Greater(t, coverage, 0.8)
}

func TestACurveKeepsToTheLocalClock(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	require.NoError(t, err)
	cfg := roofConfig(t, dayAhead)
	cfg.Timezone = berlin
	r := &roof{bench: benchFor(t, Live, cfg), zone: berlin, now: start, step: hour}
	r.run(time.Date(2024, 10, 26, 23, 0, 0, 0, time.UTC).UnixNano() - start) // summer time ends within the horizon
	c := r.last()
	for i, value := range c.Values {
		assert.Equal(t, r.power(c.Time+int64(i+1)*hour) > 0, value > 30, "step %d", i)
	}
}

func TestNoCurveKnowsTheFuture(t *testing.T) {
	same, changed := newRoof(t, dayAhead+"inputs = ['a']"), newRoof(t, dayAhead+"inputs = ['a']")
	same.run(6 * day)
	changed.run(5 * day)
	before := len(changed.lines)
	changed.sky++
	changed.run(day)
	assert.Equal(t, same.lines[:before], changed.lines[:before])
	assert.NotEqual(t, same.curves[5*24].Values, changed.curves[5*24].Values, "the very next one is revised")
}

func TestACurveResumesExactly(t *testing.T) {
	const model = dayAhead + "inputs = ['a', 'y@2h']"
	whole, resumed := newRoof(t, model), newRoof(t, model)
	var lines []string
	for i := range 30 {
		for _, r := range []*roof{whole, resumed} {
			if r.dark, r.reach = i == 12, int64(i%7)*8*hour; i == 20 {
				r.now += 30 * hour
			}
			r.run(7 * hour)
		}
		saved := resumed.AppendState(nil)
		require.LessOrEqual(t, int64(len(saved)), StateBytes(resumed.cfg))
		lines, resumed.bench = append(lines, resumed.lines...), benchFor(t, Live, resumed.cfg)
		resumed.restoreWhole(t, saved)
	}
	assert.True(t, whole.last().Ready)
	assert.Equal(t, whole.lines, lines)
}

func TestEditingACurvesInputsKeepsItReady(t *testing.T) {
	r := newRoof(t, dayAhead)
	r.run(20 * day)
	for _, inputs := range []string{"['a']", "['a', 'b']", "[]"} {
		saved, since := r.AppendState(nil), r.now
		r.bench = benchFor(t, Live, roofConfig(t, dayAhead+"inputs = "+inputs))
		r.restoreWhole(t, saved)
		r.run(6 * day)
		assert.True(t, r.curves[0].Ready, inputs)
		rms, yesterday, _ := r.score(since)
		assert.Less(t, rms, yesterday, inputs)
	}
}

func TestEnergyAddsUpTheCurve(t *testing.T) {
	c := Curve{Time: start + 22*hour, Every: time.Hour, Values: make([]float64, 26)}
	for i := range c.Values {
		c.Values[i] = 100 * float64(i+1)
	}
	c.setEnergy(time.UTC, 1e-3, 1)
	assert.Equal(t, []float64{0.3, 34.8}, []float64{c.EnergyToday, c.EnergyTomorrow})
	c.setEnergy(time.FixedZone("", -3600), 1, 1)
	assert.Equal(t, 600.0, c.EnergyToday)
	assert.True(t, math.IsNaN(c.EnergyTomorrow), "the horizon ends an hour short")
}

func TestAPlainForecastTakesItsInputAtTheHorizon(t *testing.T) {
	r := newRoof(t, "every = '1h'\nhorizon = '3h'\ninputs = ['a']")
	points := func(at int64, from, to float64) {
		r.publish(at, `{"a":[{"t":%d,"v":%g},{"t":%d,"v":%g}],"y":1}`, start/second, from, (start+6*hour)/second, to)
		r.Advance(at + second)
	}
	points(start, 0, 60)
	assert.Equal(t, []float64{1, 30}, r.inputs())
	points(start+hour, 0, 120)
	assert.Equal(t, []float64{1, 80}, r.inputs())
	for at := start + 2*hour; at <= start+4*hour; at += hour {
		r.send(at, values{y: 1})
	}
	r.Advance(start + 4*hour + second)
	assert.Equal(t, "the readings of a do not cover the horizon", r.status().Waiting)
}

// mute is a sink that takes every kind of message, and encodes it.
type mute struct{ line []byte }

func (m *mute) Prediction(p *Prediction) { m.line = p.AppendJSON(m.line[:0]) }
func (m *mute) Outcome(o *Outcome)       { m.line = o.AppendJSON(m.line[:0]) }
func (m *mute) Curve(c *Curve)           { m.line = c.AppendJSON(m.line[:0]) }
func (m *mute) Availability(int, bool)   {}

func TestACurveAllocatesNothingAndTakesLittleRoom(t *testing.T) {
	const quarters = "every = '15m'\nhorizon = '24h'\ninputs = ['a']\n"
	cfg := roofConfig(t, quarters+"curve = true")
	e, err := New(cfg, &mute{make([]byte, 0, 1<<14)}, Recorded)
	require.NoError(t, err)
	payload, now := make([]byte, 0, 256), start
	payload = fmt.Appendf(payload, `{"a":[{"t":%d,"v":1},{"t":%d,"v":9}],"y":5}`, start/second, (start+(allocationRuns+3)*day)/second)
	assert.Zero(t, testing.AllocsPerRun(allocationRuns, func() {
		for range day / (15 * minute) {
			now, payload[len(payload)-2] = now+15*minute, '0'+byte(now/hour%7)
			e.Observe(now, e.Decoder().Decode("in", payload, now, false))
		}
	}))
	assert.True(t, e.Status(now).Models["m"].Ready)

	plain := roofConfig(t, quarters)
	cfg.Models[0].Budget, plain.Models[0].Budget = 128, 128
	assert.Less(t, ModelBytes(cfg, 0)-ModelBytes(plain, 0), int64(1<<20))
}
