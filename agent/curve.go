package agent

import (
	"math"
	"strconv"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// A CurveSink is a Sink that also takes curves. Each comes before the prediction of its furthest step.
type CurveSink interface {
	Sink
	Curve(*Curve)
}

// A Curve is one step's answer for every step up to the horizon. Entry i is for Time + (i+1)·Every.
type Curve struct {
	Model                int
	Time                 int64
	Every                time.Duration
	Values, Lower, Upper []float64 // the bounds are NaN until it is Ready
	Ready                bool

	// For a power, in kWh: over the rest of the local day, and over the next. NaN where the horizon falls short.
	EnergyToday, EnergyTomorrow float64

	missing jobs.InputSet
	text    *jsonText
	power   bool
}

// AppendJSON appends the message of a curve that came from an engine.
func (c *Curve) AppendJSON(dst []byte) []byte {
	dst = appendTime(append(append(dst, c.text.opening...), `,"time":`...), c.Time)
	dst = appendNumber(append(dst, `,"every_seconds":`...), c.Every.Seconds())
	dst = appendNumbers(append(dst, `,"values":`...), c.Values)
	dst = appendNumbers(append(dst, `,"lower":`...), c.Lower)
	dst = appendNumbers(append(dst, `,"upper":`...), c.Upper)
	dst = strconv.AppendBool(append(dst, `,"ready":`...), c.Ready)
	if dst = c.text.appendMissing(dst, &c.missing); c.power {
		dst = appendNumber(append(dst, `,"energy_today_kwh":`...), c.EnergyToday)
		dst = appendNumber(append(dst, `,"energy_tomorrow_kwh":`...), c.EnergyTomorrow)
	}
	return append(append(dst, c.text.unit...), '}')
}

// integral returns that of the values from one time to another, in hours, or NaN if they end too soon.
// Each value stands for one step, of which the share lag lies before its time; the first reaches back to now.
func (c *Curve) integral(from, to int64, lag float64) float64 {
	steps := func(t int64) float64 { return float64(t-c.Time) / float64(c.Every) }
	if steps(to) > float64(len(c.Values)) {
		return math.NaN()
	}
	var sum, begin float64
	for i, value := range c.Values {
		end := float64(i+2) - lag
		sum, begin = sum+value*max(0, min(end, steps(to))-max(begin, steps(from))), end
	}
	return sum * c.Every.Hours()
}

// setEnergy adds up a power, whose unit is so many kW.
func (c *Curve) setEnergy(zone *time.Location, kilowatts, lag float64) {
	year, month, day := time.Unix(0, c.Time).In(zone).Date()
	midnight := func(days int) int64 { return time.Date(year, month, day+days, 0, 0, 0, 0, zone).UnixNano() }
	energy := func(from, to int64) float64 { return math.Round(1000*kilowatts*c.integral(from, to, lag)) / 1000 }
	c.EnergyToday, c.EnergyTomorrow = energy(c.Time, midnight(1)), energy(midnight(1), midnight(2))
}
