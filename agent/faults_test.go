package agent

import (
	"math"
	"slices"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// noisy returns row i with some noise on its label.
func noisy(i int64) values {
	v := row(i)
	v[y] += math.Sin(float64(i*i))/20 - float64(i)/1000
	return v
}

func TestAPassingFaultIsUnlearntAndReported(t *testing.T) {
	for _, model := range []string{softSensor, forecast} {
		clean, faulty := newBench(t, Recorded, model), newBench(t, Recorded, model)
		for i := range int64(1900) {
			v := noisy(i)
			if clean.send(start+i*minute, v); 1000 <= i && i < 1400 {
				v[y] -= 30
			}
			faulty.send(start+i*minute, v)
		}
		assert.Less(t, faulty.errorSince(1500), 2*clean.errorSince(1500), model)
		s := faulty.status()
		assert.EqualValues(t, 1, s.Rollbacks)
		assert.Len(t, faulty.warnings(), int(s.Resets+s.Rollbacks))
		assert.Equal(t, model == softSensor, s.Resets == 1, "a forecast learns changes, which the fault leaves alone")
	}
}

func TestAWildRetainedValueIsScreenedLikeAnyOther(t *testing.T) {
	before, after := newBench(t, Live, forecast), newBench(t, Live, forecast)
	before.rows(0, 100)
	after.restoreWhole(t, before.AppendState(nil))
	after.sendRetained(start+5*hour, values{a: 0, y: 65535})
	after.tick(start+5*hour, start+5*hour+30*minute)
	require.NotEmpty(t, after.predictions)
	for _, p := range after.predictions {
		require.InDelta(t, 10, p.Value, 4)
	}
}

func TestAModelKeepsToTheZoneInWhichItLearnt(t *testing.T) {
	inZone := func(name string) *bench {
		cfg := configWith(t, "", "calendar = ['time_of_day']\nevery = '1h'")
		var err error
		cfg.Timezone, err = time.LoadLocation(name)
		require.NoError(t, err)
		return benchFor(t, Recorded, cfg)
	}
	hours := func(e *bench, from, to int64) []string {
		e.lines = nil
		for i := from; i < to; i++ {
			e.send(start+i*hour, values{y: math.Sin(float64(i) * math.Pi / 12)})
		}
		return e.lines
	}
	trained := inZone("Europe/Berlin")
	hours(trained, 0, 200)
	saved := trained.AppendState(nil)
	want := hours(trained, 200, 800) // past the end of summer time
	for zone, notices := range map[string]int{"Europe/Paris": 0, "UTC": 2, "Africa/Johannesburg": 2} {
		moved, again := inZone(zone), inZone(zone)
		moved.restoreWhole(t, saved)
		again.notices = moved.notices
		again.restoreWhole(t, moved.AppendState(nil))
		assert.True(t, slices.Equal(want, hours(again, 200, 800)), zone)
		if assert.Len(t, again.notices, notices, zone); zone == "UTC" {
			assert.Equal(t, 2*time.Hour, again.notices[0].By)
		}
	}
}

func TestAScoreIsTheErrorOverTheRoomOnItsSide(t *testing.T) {
	e := newBench(t, Recorded, softSensor+"anomaly_threshold = 0.5")
	for i := range int64(200) {
		e.send(start+i*minute, noisy(i))
	}
	flagged := 0
	for _, o := range e.outcomes[40:] {
		want := max((o.Actual-o.Predicted)/(o.Upper-o.Predicted), (o.Predicted-o.Actual)/(o.Predicted-o.Lower))
		require.InEpsilon(t, want, o.Score, 1e-9)
		if require.Equal(t, want > 0.5, o.Anomaly); o.Anomaly {
			flagged++
		}
	}
	assert.Greater(t, flagged, 20)
}

func TestAStaleTargetIsNoLabel(t *testing.T) {
	e := benchFor(t, Recorded, configWith(t, "max_age = '90s'", forecast))
	e.rows(0, 20)
	e.Advance(start + 30*minute)
	assert.Equal(t, start+20*minute, e.outcomes[len(e.outcomes)-1].TargetTime)
}

func TestAForecastLearnsTheScreenedTargetAndReportsTheRealOne(t *testing.T) {
	wild, held := newBench(t, Recorded, forecast), newBench(t, Recorded, forecast)
	for e, value := range map[*bench]float64{wild: 65535, held: row(99)[y]} {
		e.rows(0, 100)
		e.send(start+100*minute, values{a: row(100)[a], y: value})
		e.rows(101, 110)
	}
	assert.Equal(t, 65535.0, wild.labels()[100])
	assert.Equal(t, held.predictions[len(held.predictions)-1].Value, wild.predictions[len(wild.predictions)-1].Value)
}
