package monitor

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	every  = 5 * time.Minute
	perDay = int(24 * time.Hour / every)
)

var monday = time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC).UnixNano()

// A signal gives the sensors' values so many hours after monday, and so many steps into a fault, or −1.
type signal func(hours, fault float64) []float64

// A world makes a signal from a seed's noise.
type world func(*rand.Rand) signal

func daily(hours, peak float64) float64 { return math.Cos(2 * math.Pi * (hours - peak) / 24) }

// wander returns a random walk of unit variance that remembers so many steps.
func wander(r *rand.Rand, steps float64) func() float64 {
	var x float64
	return func() float64 {
		x += math.Sqrt(2/steps)*r.NormFloat64() - x/steps
		return x
	}
}

// pump gives power and flow. In a fault it is worn, and both stay inside their own ranges.
func pump(noise float64) world {
	return func(r *rand.Rand) signal {
		demand := wander(r, 20)
		return func(hours, fault float64) []float64 {
			flow, wear := 39+7*daily(hours, 14)+3*math.Tanh(demand()), 1.0
			if fault >= 0 {
				wear = 1.3
			}
			return []float64{wear*(100+0.35*flow*flow) + 6*noise*r.NormFloat64(), flow + 0.2*noise*r.NormFloat64()}
		}
	}
}

func thermometer(r *rand.Rand) signal {
	var reading float64
	return func(hours, fault float64) []float64 {
		if fault < 0 {
			reading = math.Round(100*(21+daily(hours, 16)+0.15*r.NormFloat64())) / 100
		}
		return []float64{reading}
	}
}

func water(r *rand.Rand) signal {
	return func(hours, fault float64) []float64 {
		flow := math.Abs(0.03 * r.NormFloat64())
		if hour := math.Mod(hours, 24); hour > 6 && hour < 23 {
			flow = 4 + 6*r.Float64()
		}
		if fault >= 0 {
			flow += 0.4
		}
		return []float64{flow}
	}
}

// freezer cycles over 2 degrees, and in a fault warms by so many a step.
func freezer(warming float64) world {
	return func(r *rand.Rand) signal {
		var phase float64
		return func(_, fault float64) []float64 {
			phase += 0.08 + 0.04*r.Float64()
			return []float64{-19 + 2*math.Abs(math.Mod(phase, 2)-1) + 0.1*r.NormFloat64() + warming*max(fault, 0)}
		}
	}
}

// An interval is from one step up to another.
type interval struct{ from, to int }

func at(day int, hour float64, steps int) interval {
	from := day*perDay + int(hour*float64(perDay)/24)
	return interval{from, from + steps}
}

type alarm struct {
	interval
	Finding
}

// A trialRun plays a signal to a monitor, and keeps its alarms.
type trialRun struct {
	*Monitor
	signal signal
	step   int
	on     bool
	alarms []alarm
}

func newRun(t testing.TB, w world, seed uint64, o Options) *trialRun {
	o.Sensors = []string{"a", "b", "c"}[:len(w(rand.New(rand.NewPCG(0, 0)))(0, -1))]
	m, err := New(o)
	require.NoError(t, err)
	return &trialRun{Monitor: m, signal: w(rand.New(rand.NewPCG(seed, 7)))}
}

func (r *trialRun) feed(values []float64) {
	r.Step(monday+int64(r.step)*int64(every), values, nil)
	f, on := r.Alarm()
	if on && !r.on {
		r.alarms = append(r.alarms, alarm{interval{from: r.step}, f})
	}
	if r.step, r.on = r.step+1, on; on {
		r.alarms[len(r.alarms)-1].to = r.step
	}
}

func (r *trialRun) until(day int, faults ...interval) *trialRun {
	for r.step < day*perDay {
		fault := -1
		for _, f := range faults {
			if r.step >= f.from && r.step < f.to {
				fault = r.step - f.from
			}
		}
		r.feed(r.signal(float64(r.step)*every.Hours(), float64(fault)))
	}
	return r
}

// during returns the alarms that began in an interval.
func (r *trialRun) during(in interval) (alarms []alarm) {
	for _, a := range r.alarms {
		if a.from >= in.from && a.from < in.to {
			alarms = append(alarms, a)
		}
	}
	return alarms
}
