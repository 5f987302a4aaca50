package agent

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/internal/timeline"
)

func TestStoppingAnywhereChangesNothing(t *testing.T) {
	// Off the grid, with late labels, and with a leap that is in doubt for one message.
	messages := map[string]func(e *bench, i int64){
		"arrival times": func(e *bench, i int64) { e.send(start+i*40*second, row(i)) },
		"late labels": func(e *bench, i int64) {
			now := start + i*40*second
			e.send(now, values{a: row(i)[a], b: row(i)[b]})
			e.sendStamped(now, now-5*minute, values{y: row(i)[y]})
		},
		"a backlog": func(e *bench, i int64) { e.sendStamped(start+year+i, start+(i+i/20*9)*minute, row(i)) },
	}
	messages["a gap in one sensor"] = func(e *bench, i int64) {
		v := row(i)
		if i > 80 && i < 130 {
			v[a] = unavailable
		}
		e.send(start+i*40*second, v)
	}
	for name, send := range messages {
		for _, model := range []string{softSensor, offGrid, forecast, softSensor + "fill_missing = true", forecast + "fill_missing = true"} {
			cfg := configWith(t, "", model)
			if strings.HasSuffix(model, "true") {
				cfg = configOf(t, keys{a: "aggregate = 'mean'", b: "counter = true", y: "period = 360"}, model)
			}
			whole, resumed := benchFor(t, Live, cfg), benchFor(t, Live, cfg)
			var lines []string
			for i := range int64(170) {
				send(whole, i)
				if send(resumed, i); i%5 == 0 {
					saved := resumed.AppendState(nil)
					require.LessOrEqual(t, int64(len(saved)), StateBytes(cfg))
					lines, resumed = append(lines, resumed.lines...), benchFor(t, Live, cfg)
					discarded, err := resumed.Restore(saved)
					require.NoError(t, err)
					require.Empty(t, discarded)
				}
			}
			require.Greater(t, len(whole.lines), 120)
			assert.Equal(t, whole.lines, append(lines, resumed.lines...), "%s, %s", name, model)
		}
	}
}

func TestEditingTheConfigKeepsWhatCanBeKept(t *testing.T) {
	before := newBench(t, Live, softSensor)
	before.rows(0, 60)
	saved := before.AppendState(nil)
	for _, edit := range []struct{ sensorKeys, modelKeys, reason string }{
		{"unit = 'W'\nmax_age = '5m'", softSensor + "coverage = 0.5\nmax_pending = 3\nseed = 9", ""},
		{"", "inputs = ['b', 'a']\nevery = '1m'\n[model.added]\ntarget = 'a'\ninputs = ['b']", ""},
		{"", "inputs = ['a']\nevery = '1m'", ""},
		{"", softSensor + "calendar = ['weekend']\nfill_missing = true", ""},
		{"", "inputs = ['y@1m']\nevery = '1m'", "its inputs changed from [a, b] to [y@1m]"},
		{"scale = 2", softSensor, "its target changed from y to y times 2"},
		{"", offGrid, "its every changed from 1m to 0s"},
		{"", softSensor + "[[model.m.learner]]", "its learners changed from [] to [bandwidth 1.4 ridge 1 window 0 eviction leverage]"},
	} {
		after := benchFor(t, Live, configWith(t, edit.sensorKeys, edit.modelKeys))
		discarded, err := after.Restore(saved)
		require.NoError(t, err)
		if edit.reason != "" {
			assert.Equal(t, []Discarded{{"m", edit.reason}}, discarded)
			assert.Zero(t, after.status().Samples)
			continue
		}
		assert.Empty(t, discarded)
		after.rows(60, 61)
		assert.EqualValues(t, 60, after.status().Samples)
		assert.InDelta(t, row(59)[y], after.predictions[0].Value, 0.1)
	}
}

func TestCountersSurviveARestart(t *testing.T) {
	cfg := configWith(t, "counter = true", offGrid)
	before, after := benchFor(t, Live, cfg), benchFor(t, Live, cfg)
	before.Decoder().Decode("in", []byte(`{"a":100}`), start, false)
	_, err := after.Restore(before.AppendState(nil))
	require.NoError(t, err)
	assert.Equal(t, 2.0, after.Decoder().Decode("in", []byte(`{"a":220}`), start+minute, false)[0].Value)
}

func TestCutStateLeavesTheEngineAsNew(t *testing.T) {
	e := newBench(t, Live, forecast)
	e.rows(0, 30)
	saved := e.AppendState(nil)
	for _, bad := range [][]byte{nil, saved[:7], saved[:len(saved)/2], saved[:len(saved)-1], append(saved, 1)} {
		e = newBench(t, Live, forecast)
		_, err := e.Restore(bad)
		assert.Error(t, err)
		assert.Equal(t, newBench(t, Live, forecast).AppendState(nil), e.AppendState(nil))
	}
}

var writeGolden = flag.Bool("write-golden", false, "write the golden state of a new format version")

const goldenSoftSensor = "[model.soft]\ntarget = 'a'\ninputs = ['b', 'y']\nbudget = 3\nmax_pending = 2"

func goldenPath(version int) string { return fmt.Sprintf("testdata/state-v%d.bin", version) }

func golden(t testing.TB, version int) []byte {
	saved, err := os.ReadFile(goldenPath(version))
	require.NoError(t, err)
	return saved
}

// Released checkpoints must open for ever, so a golden file is never rewritten.
func TestGoldenStatesOpenWhole(t *testing.T) {
	models := forecast + goldenSoftSensor
	whole := newBench(t, Live, models)
	if whole.rows(0, 150); *writeGolden {
		require.NoError(t, os.WriteFile(goldenPath(StateVersion), whole.AppendState(nil), 0o644))
	}
	for version := 1; version <= StateVersion; version++ {
		e := newBench(t, Live, models)
		e.restoreWhole(t, golden(t, version))
		for name, m := range whole.Status(start).Models {
			loaded := e.Status(start).Models[name]
			assert.Equal(t, []any{m.Samples, m.Steps, m.SkippedFor, m.Dictionary}, []any{loaded.Samples, loaded.Steps, loaded.SkippedFor, loaded.Dictionary})
		}

		e.rows(150, 160)
		assert.Len(t, e.outcomes, 20, "the waiting predictions get their labels")
		for _, o := range e.outcomes {
			assert.True(t, o.Ready)
			assert.InDelta(t, o.Actual, o.Predicted, 0.15)
			assert.True(t, o.Lower < o.Predicted && o.Predicted < o.Upper)
		}
	}
}

func TestAnUnusableModelCostsNoOther(t *testing.T) {
	models := forecast + goldenSoftSensor
	for version := 1; version <= StateVersion; version++ {
		saved := golden(t, version)
		copy(saved[len(saved)/20:], bytes.Repeat([]byte{0xff}, 64)) // within the first model
		e := newBench(t, Live, models)
		discarded, err := e.Restore(saved)
		require.NoError(t, err)
		require.Len(t, discarded, 1)
		assert.Contains(t, discarded[0].Reason, "unusable")
		assert.Zero(t, e.status().Samples)
		assert.EqualValues(t, 150, e.Status(start).Models["soft"].Samples)
	}
}

func FuzzRestore(f *testing.F) {
	cfg := configWith(f, "", forecast+"[[model.m.learner]]\n[[model.m.learner]]\neviction = 'error'\nwindow = 50")
	cfg.Models[0].Budget = 2
	e := benchFor(f, Live, cfg)
	e.rows(0, 40)
	f.Add(e.AppendState(nil))
	f.Add(golden(f, 1))
	f.Fuzz(func(t *testing.T, saved []byte) {
		e := benchFor(t, Live, cfg)
		if _, err := e.Restore(saved); err != nil {
			require.Zero(t, e.status().Samples)
		}
		e.rows(40, 60)
		require.LessOrEqual(t, len(e.predictions), 20+timeline.LiveCatchUp+1)
		require.NotContains(t, strings.Join(e.lines, ""), `"value":null`)
	})
}

func TestModelBytesIsTrue(t *testing.T) {
	for _, budget := range []int{1, 16, 128, 300} {
		for _, model := range []string{softSensor + "max_pending = 5000", "inputs = ['a@1d']\nevery = '1m'\nhorizon = '1d'", "inputs = ['a']\nevery = '15m'\nhorizon = '1d'\ncurve = true"} {
			cfg := configWith(t, "", model)
			cfg.Models[0].Budget = budget
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			m, err := newModel(cfg, 0, nil, Live)
			runtime.GC()
			runtime.ReadMemStats(&after)
			require.NoError(t, err)
			runtime.KeepAlive(m)
			used := float64(after.HeapAlloc-before.HeapAlloc) / float64(ModelBytes(cfg, 0))
			assert.True(t, used > 0.75 && used <= 1, "budget %d uses %.2f of its plan", budget, used)
		}
	}
}
