package monitor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink/state"
)

var defaults = Options{AcceptAfter: 48 * time.Hour}

func TestFaultsAreFoundAndFoundAgain(t *testing.T) {
	for name, c := range map[string]struct {
		world        world
		hour         float64
		steps, plain int // that it lasts, and until it is plain
		kinds        []Kind
	}{
		"a worn pump":               {pump(1), 1, 48, 0, []Kind{Relation, TimeOfDay}},
		"a worn pump with no noise": {pump(0), 1, 48, 0, []Kind{Relation, TimeOfDay}},
		"a stuck sensor":            {thermometer, 10, 48, 0, []Kind{Stuck}},
		"a leak at night":           {water, 1, 48, 0, []Kind{TimeOfDay}},
		"a leak for a day":          {water, 1, perDay, 0, []Kind{TimeOfDay}},
		"a freezer":                 {freezer(0.03), 10, 200, 33, []Kind{Range, TimeOfDay}}, // half its cycle
		"a slow freezer":            {freezer(0.005), 10, 500, 200, []Kind{Range, TimeOfDay}},
	} {
		for seed := range uint64(2) {
			faults := []interval{at(15, c.hour, c.steps), at(22, c.hour, c.steps)}
			r := newRun(t, c.world, seed, defaults).until(30, faults...)
			for _, fault := range faults {
				alarms := r.during(fault)
				require.Len(t, alarms, 1, name)
				a := alarms[0]
				assert.LessOrEqual(t, a.from, fault.from+c.plain+12, name)
				assert.InDelta(t, fault.to+50, a.to, 50, "%s: it is on until the fault ends", name)
				assert.Contains(t, c.kinds, a.Kind, name)
				assert.Zero(t, a.Sensor, name)
				assert.True(t, a.Kind == Stuck || a.Value > a.High && a.High >= a.Low, "%s: %+v", name, a)
			}
			assert.LessOrEqual(t, len(r.alarms), len(faults)+2, name)
		}
	}
}

func TestARelationNamesTheUsualRange(t *testing.T) {
	r := newRun(t, pump(1), 1, defaults).until(10)
	flow := r.signal(0, -1)[1]
	for range 12 {
		r.feed([]float64{300 + 0.35*flow*flow, flow})
	}
	f, on := r.Alarm()
	require.True(t, on)
	assert.Equal(t, 1, f.Beside)
	assert.InDelta(t, 100+0.35*flow*flow, (f.Low+f.High)/2, 15)
	assert.InDelta(t, 70, f.High-f.Low, 45)
}

func TestOrdinaryChangesRaiseNoAlarm(t *testing.T) {
	for name, w := range map[string]world{
		"the seasons": func(r *rand.Rand) signal {
			return func(hours, _ float64) []float64 {
				outdoor := 10 - 10*math.Cos(2*math.Pi*(hours/24+50)/365) + 4*daily(hours, 15)
				return []float64{outdoor + 0.3*r.NormFloat64(), 20 + outdoor/8 + 0.1*r.NormFloat64()}
			}
		},
		"an office's weekends": func(r *rand.Rand) signal {
			return func(hours, _ float64) []float64 {
				load := 100.0
				if hour := math.Mod(hours, 24); int(hours/24)%7 < 5 && hour > 8 && hour < 18 {
					load = 900
				}
				return []float64{load * (1 + 0.05*r.NormFloat64())}
			}
		},
		"summer time": func(r *rand.Rand) signal {
			return func(hours, _ float64) []float64 {
				if hours > 27*24 {
					hours--
				}
				return []float64{1000 * max(0, daily(hours, 12)) * (1 + 0.02*r.NormFloat64())}
			}
		},
		"coarse steps": func(r *rand.Rand) signal {
			weather := wander(r, 300)
			return func(hours, _ float64) []float64 {
				x := 20.2 + 0.4*daily(hours, 16) + 0.25*weather()
				return []float64{math.Round(2*x) / 2, math.Round(90 - 2*x)}
			}
		},
		"a standby level": func(r *rand.Rand) signal {
			return func(hours, _ float64) []float64 {
				if math.Mod(hours, 24) < 12 && int(hours/24)%10 != 9 {
					return []float64{500 + 500*r.Float64()}
				}
				return []float64{1.5}
			}
		},
	} {
		alarms := newRun(t, w, 1, defaults).until(60).alarms
		if name == "a standby level" { // an idle day is unusual, but no sensor has stuck
			alarms = slices.DeleteFunc(alarms, func(a alarm) bool { return a.Kind != Stuck })
		}
		assert.Empty(t, alarms, name)
	}
}

// broken is a freezer that a fault takes to room temperature at once.
func broken(r *rand.Rand) signal {
	well := freezer(0)(r)
	return func(hours, fault float64) []float64 {
		return []float64{well(hours, -1)[0] + 35*min(fault+1, 1)}
	}
}

func TestALastingFaultIsAcceptedUntilItIsMended(t *testing.T) {
	first, second := at(5, 0, 4*perDay), at(15, 0, 48)
	r := newRun(t, broken, 1, defaults).until(16, first, second)
	require.Len(t, r.during(interval{first.from, second.to}), 2)
	assert.Equal(t, at(5, 0, 2*perDay), r.during(first)[0].interval)
	assert.Equal(t, second.from, r.during(second)[0].from)

	r = newRun(t, broken, 1, Options{}).until(10, first)
	assert.Greater(t, r.during(first)[0].to, first.to, "unless it is never accepted")
}

func TestAnAcceptedRelationRaisesNoMoreAlarms(t *testing.T) {
	worn := func(r *rand.Rand) signal {
		demand := wander(r, 5)
		return func(_, fault float64) []float64 {
			flow := 40 + 10*math.Tanh(demand())
			if fault >= 0 {
				return []float64{20*(80-flow) + r.NormFloat64(), flow}
			}
			return []float64{20*flow + r.NormFloat64(), flow}
		}
	}
	fault := at(5, 0, 10*perDay)
	r := newRun(t, worn, 1, defaults).until(15, fault)
	require.Len(t, r.during(fault), 1)
	assert.InDelta(t, fault.from+2*perDay, r.during(fault)[0].to, 12)
}

func TestANewHabitIsLearnt(t *testing.T) {
	var nights []interval
	for day := 10; day < 20; day++ {
		nights = append(nights, at(day, 1, 36))
	}
	assert.Len(t, newRun(t, broken, 1, defaults).until(20, nights...).during(at(10, 0, 10*perDay)), habitual)
	assert.Len(t, newRun(t, broken, 1, Options{}).until(20, nights...).during(at(10, 0, 10*perDay)), len(nights))
}

func TestWildValuesDoNotBlindAMonitor(t *testing.T) {
	for _, wild := range []float64{65535, -1e300} {
		for _, step := range []int{0, 4, 100, 5 * perDay} {
			r, fault := newRun(t, freezer(0.03), 1, defaults), at(10, 0, 200)
			for r.step < step {
				r.feed(r.signal(0, -1))
			}
			r.feed([]float64{wild})
			require.NotEmpty(t, r.until(11, fault).during(fault), "%g at step %d", wild, step)
			assert.Less(t, r.during(fault)[0].from, fault.from+60, "%g at step %d", wild, step)
		}
	}
}

func TestASensorThatNeverMovedMayWobbleButNotLeap(t *testing.T) {
	for _, c := range []struct {
		usual, then float64
		alarm       bool
	}{{20, 20.5, false}, {20, 60, true}, {0, 1, true}} {
		r := newRun(t, func(*rand.Rand) signal { return func(_, _ float64) []float64 { return []float64{c.usual} } }, 1, defaults).until(3)
		r.feed([]float64{c.then})
		assert.Equal(t, c.alarm, r.on, c)
	}
}

func TestSensitivityDividesTheMargins(t *testing.T) {
	fault := at(5, 0, 500)
	began := func(sensitivity float64) int {
		return newRun(t, freezer(0.01), 1, Options{Sensitivity: sensitivity}).until(7, fault).during(fault)[0].from
	}
	assert.Less(t, began(1)+10, began(0.3))
}

func save(m *Monitor) []byte {
	c := state.Saver(nil)
	m.Code(c)
	return c.Bytes()
}

func TestResumingIsExactAndWithinTheFootprint(t *testing.T) {
	faults := []interval{at(3, 1, 40), at(4, 1, 3*perDay)}
	whole, resumed := newRun(t, pump(1), 1, defaults).until(9, faults...), newRun(t, pump(1), 1, defaults)
	for day := range 10 {
		saved := save(resumed.until(day, faults...).Monitor)
		_, most := resumed.options.Footprint()
		require.LessOrEqual(t, int64(len(saved)), most)
		resumed.Monitor, _ = New(resumed.options)
		c := state.Loader(saved)
		resumed.Code(c)
		require.NoError(t, c.Err())
	}
	assert.NotEmpty(t, whole.alarms)
	assert.Equal(t, whole.alarms, resumed.alarms)
	assert.Equal(t, save(whole.Monitor), save(resumed.Monitor))

	open := newRun(t, broken, 1, defaults).until(4, at(3, 0, 9*perDay))
	loaded, _ := New(open.options)
	loaded.Code(state.Loader(save(open.Monitor)))
	assert.True(t, open.on && open.watches[0] == loaded.watches[0], "with the trial of an open incident")
}

// The reference is that what is saved must be finite.
func TestAnyValuesLeaveTheStateSound(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		r := newRun(t, pump(1), seed, Options{LearnFor: time.Hour, AcceptAfter: 3 * time.Hour})
		odd := []float64{0, 5e-324, 1e-170, -1e308, 1e308, math.Inf(1), math.NaN(), 1}
		values, share := make([]float64, 2), random.Float64()/4
		for range 3 * perDay {
			if i := random.IntN(2); random.Float64() < share {
				values[i] = odd[random.IntN(len(odd))]
			} else if seed%2 == 0 {
				values[i] = random.NormFloat64()
			}
			r.feed(values)
		}
		c := state.Loader(save(r.Monitor))
		r.Code(c)
		require.NoError(t, c.Err(), "seed %d", seed)
	}
}

func TestTailKeepsTheHighest(t *testing.T) {
	var top tail
	for _, x := range rand.New(rand.NewPCG(1, 1)).Perm(100) {
		top.add(float64(x))
	}
	assert.Equal(t, [...]float64{99, 98, 97, 96, 95, 94, 93, 92}, top.top)
}

func BenchmarkStep(b *testing.B) {
	r := newRun(b, pump(1), 1, defaults).until(3)
	for b.Loop() {
		r.feed(r.signal(float64(r.step)*every.Hours(), -1))
	}
}
