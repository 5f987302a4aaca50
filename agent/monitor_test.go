package agent

import (
	"encoding/json"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors"
)

const (
	pumpMonitor = "sensors = ['y', 'a']\nevery = '1m'\n"
	taught      = 2000 // minutes
)

func monitorConfig(t testing.TB, sensorKeys, monitorKeys string) *config.Config {
	cfg := configWith(t, sensorKeys, softSensor+"[monitor.pump]\n"+monitorKeys)
	cfg.Models = nil
	return cfg
}

// pumpRow has a flow a, and the power y that it takes.
func pumpRow(i int64) values {
	flow := 40 + 10*math.Sin(float64(i)/9)
	return values{a: flow, b: math.Cos(float64(i)), y: 20*flow + 5*math.Sin(float64(i*i))}
}

// pump sends those rows a minute apart, each after any edit.
func (e *bench) pump(from, to int64, edits ...func(values)) *bench {
	for i := from; i < to; i++ {
		v := pumpRow(i)
		for _, edit := range edits {
			edit(v)
		}
		e.send(start+i*minute, v)
	}
	return e
}

func jammed(v values) { v[y] += 2000 }

func (e *bench) states() string {
	var states []string
	for _, a := range e.alarms {
		states = append(states, a.State)
	}
	return strings.Join(states, " ")
}

func TestAMonitorSpeaksOnceForEachChange(t *testing.T) {
	for _, keys := range []string{pumpMonitor, "sensors = ['y', 'a']"} {
		e := benchFor(t, Recorded, monitorConfig(t, "unit = 'W'", keys))
		e.pump(0, taught).pump(taught, taught+60, func(v values) { v[y] = 3000 }).pump(taught+60, taught+200)
		require.Equal(t, "learning ok alarm ok", e.states())
		assert.Equal(t, start+day, e.alarms[1].Time)
		assert.JSONEq(t, `{"monitor":"pump","time":"2024-10-04T00:00:00Z","state":"learning","sensor":null,"value":null,"usual_low":null,"usual_high":null,
			"text":"learning what is usual"}`, e.lines[0])
		alarm := e.alarms[2]
		assert.Equal(t, []any{start + taught*minute, y, 3000.0}, []any{alarm.Time, alarm.Sensor, alarm.Value})
		assert.Regexp(t, `^y is 3000 W, where 59\d to 100\d W is usual$`, alarm.Text())
		status := e.Status(start).Monitors["pump"]
		assert.Equal(t, []any{"ok", int64(1)}, []any{status.State, status.Alarms})
	}
}

func TestNamesStayTextInASentence(t *testing.T) {
	cfg := monitorConfig(t, "", pumpMonitor)
	cfg.Sensors[y].Name, cfg.Sensors[a].Name, cfg.Sensors[y].Unit = `"<y>\`, "{{a}}", `"`
	e := benchFor(t, Recorded, cfg).pump(0, taught).pump(taught, taught+12, func(v values) { v[y] = 1000 - (v[y]-600)/10 })
	require.Equal(t, "learning ok alarm", e.states())
	var message struct{ Sensor, Text string }
	require.NoError(t, json.Unmarshal([]byte(e.lines[2]), &message))
	assert.Equal(t, e.alarms[2].Text(), message.Text)
	assert.Equal(t, `"<y>\`, message.Sensor)
	assert.Regexp(t, `^"<y>\\ is [\d.]+ ", where [\d.]+ to [\d.]+ " is usual for this {{a}}$`, message.Text)
}

func TestAQuietSensorIsSilentAndTheOthersAreStillWatched(t *testing.T) {
	quiet := func(v values) { delete(v, a) }
	e := benchFor(t, Recorded, monitorConfig(t, "", pumpMonitor))
	e.pump(0, taught).pump(taught, taught+100, quiet).pump(taught+100, taught+110, quiet, jammed).pump(taught+110, taught+200, quiet).pump(taught+200, taught+300)
	require.Equal(t, "learning ok silent alarm silent ok", e.states())
	assert.Equal(t, "a has gone quiet", e.alarms[2].Text())

	e = benchFor(t, Recorded, monitorConfig(t, "", pumpMonitor)).pump(0, 70, quiet)
	require.Equal(t, "learning silent", e.states())
	assert.Equal(t, []any{start + hour, "a has not been heard from"}, []any{e.alarms[1].Time, e.alarms[1].Text()})

	e = benchFor(t, Live, monitorConfig(t, "", "sensors = ['y']")).pump(0, 10)
	e.tick(start+10*minute, start+2*hour)
	assert.Equal(t, "learning silent", e.states(), "though no message makes a step")
}

func TestASilenceNamesASensorThatIsStillQuiet(t *testing.T) {
	noFlow, noPower := func(v values) { delete(v, a) }, func(v values) { delete(v, y) }
	e := benchFor(t, Recorded, monitorConfig(t, "", "sensors = ['y', 'a', 'b']\nevery = '1m'"))
	e.pump(0, 100).pump(100, 200, noPower).pump(200, 300, noPower, noFlow)
	require.Equal(t, "learning silent", e.states(), "a second quiet sensor is no news")
	assert.Equal(t, "y has gone quiet", e.Status(start).Monitors["pump"].Text)

	e.pump(300, 310, noFlow)
	require.Equal(t, "learning silent silent", e.states())
	assert.Equal(t, []any{a, "a has gone quiet"}, []any{e.alarms[2].Sensor, e.Status(start).Monitors["pump"].Text})
}

func TestTroublesThatAreNoFaultRaiseNoAlarm(t *testing.T) {
	taughtBench := func() *bench {
		return benchFor(t, Live, monitorConfig(t, "max = 2000\nmissing = [85]", pumpMonitor)).pump(0, taught)
	}
	for name, trouble := range map[string]func() *bench{
		"rejected readings": func() *bench {
			e := taughtBench()
			e.publish(start+taught*minute, `{"y":65535,"a":85}`)
			return e.pump(taught+1, taught+300)
		},
		"a broker outage": func() *bench {
			e := taughtBench()
			e.Listening(false)
			e.tick(start+taught*minute, start+(taught+45)*minute)
			e.Listening(true)
			return e.pump(taught+46, taught+300)
		},
		"a restart": func() *bench {
			e := benchFor(t, Live, taughtBench().cfg)
			e.restoreWhole(t, taughtBench().AppendState(nil))
			return e.pump(taught+333, taught+600)
		},
		"a sensor that reports only changes": func() *bench {
			last := 0.0
			return benchFor(t, Live, monitorConfig(t, "max_age = 'never'", pumpMonitor)).pump(0, 4*taught, func(v values) {
				if level := math.Round(v[a] / 8); level == last {
					delete(v, a)
				} else {
					v[a], last = level, level
				}
			})
		},
	} {
		states := trouble().states()
		assert.NotContains(t, states, "alarm", name)
		assert.True(t, strings.HasSuffix(states, "ok"), "%s: %s", name, states)
	}
}

func TestAMonitorLearnsNothingWhileNobodyListens(t *testing.T) {
	e := benchFor(t, Live, monitorConfig(t, "", pumpMonitor)).pump(0, 100)
	e.Listening(false)
	e.tick(start+100*minute, start+140*minute)
	assert.LessOrEqual(t, e.Status(start).Monitors["pump"].Steps, int64(101))
}

func TestAnAlarmOutlivesAPowerCut(t *testing.T) {
	before := benchFor(t, Live, monitorConfig(t, "", pumpMonitor)).pump(0, taught).pump(taught, taught+30, jammed)
	saved := before.AppendState(nil)
	assert.LessOrEqual(t, int64(len(saved)), StateBytes(before.cfg))

	const back = taught + 5*24*60 // longer than accept_after, and the sensors are slow to return
	e := benchFor(t, Live, monitorConfig(t, "", "sensors = ['a', 'b', 'y']\nevery = '1m'"))
	e.restoreWhole(t, saved)
	e.tick(start+back*minute, start+(back+20)*minute)
	e.pump(back+21, back+60, jammed)
	assert.Equal(t, before.lines[2:], e.lines)
	assert.Equal(t, "alarm ok", e.pump(back+60, back+200).states())

	e = benchFor(t, Live, monitorConfig(t, "", "sensors = ['a']\nevery = '1m'"))
	e.restoreWhole(t, saved)
	assert.Equal(t, "ok", e.pump(back, back+2).states(), "without the sensor at fault")

	discarded, err := benchFor(t, Live, monitorConfig(t, "", "sensors = ['a', 'y']\nevery = '2m'")).Restore(saved)
	require.NoError(t, err)
	assert.Equal(t, []Discarded{{"pump", "its every changed from 1m to 2m"}}, discarded)
}

// alarmEncoder is a sink that does what the live agent's must.
type alarmEncoder struct {
	mute
	line    []byte
	changes int
}

func (s *alarmEncoder) Alarm(a *Alarm) { s.line, s.changes = a.AppendJSON(s.line[:0]), s.changes+1 }

func TestAMonitorKeepsToItsPlanAndAllocatesNothing(t *testing.T) {
	text := "[monitor.m]\nevery = '1m'\nlearn_for = '5h'\nsensors = ['0', '1', '2', '3', '4', '5', '6', '7']\n"
	readings := make([]sensors.Reading, 8)
	for i := range readings {
		text += "[sensor." + string(rune('0'+i)) + "]\n"
	}
	cfg, err := config.Parse("test.toml", []byte(text))
	require.NoError(t, err)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = newWatcher(cfg, 0, nil, Live)
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	assert.LessOrEqual(t, int64(after.TotalAlloc-before.TotalAlloc), MonitorBytes(cfg, 0))
	assert.Less(t, MonitorBytes(cfg, 0)+StateBytes(cfg), int64(1<<20))

	sink, now := &alarmEncoder{line: make([]byte, 1024)}, start
	e, err := New(cfg, sink, Recorded)
	require.NoError(t, err)
	assert.Zero(t, testing.AllocsPerRun(allocationRuns, func() {
		for step := range 700 {
			now += minute
			for i := range readings {
				readings[i] = sensors.Reading{Sensor: i, Time: now, Value: math.Sin(float64(step)) + math.Sin(float64(step*step*(i+1)))/100}
			}
			if step > 600 && step < 650 {
				readings[0].Value *= -1
			}
			e.Observe(now, readings)
		}
	}))
	assert.GreaterOrEqual(t, sink.changes, 6)
}
