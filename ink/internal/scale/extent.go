package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	extentMemory = 1 - 1.0/2000
	often        = 0.03 // the share of values on an edge that makes it a limit
	oftenAtZero  = 0.1  // the same for 0, which needs no second visit
	visits       = 3
	totalRises   = 30 // that show a running total
)

// An Extent learns where a signal lives: its mean and spread, and any floor or
// ceiling on which it often sits. The zero Extent is ready to use.
type Extent struct {
	count, mean, variance float64 // fading
	floor, ceiling        edge    // the ceiling's values are negated
	last                  float64
	rises, falls, resets  float64 // fading counts; a reset is a fall to nearly 0
	negative, graded      bool    // some value was below 0; some was neither 0 nor 1
}

// An edge is the lowest value that a signal keeps coming back to.
type edge struct {
	value             float64
	at, beyond, since float64 // fading counts of values: on it, below it, and all since it was found
	visits            float64
	away, wasBeyond   bool // the signal has since been above its mean; its last value was below the edge
}

func (e *edge) add(x, mean float64) {
	e.at, e.beyond, e.since = extentMemory*e.at, extentMemory*e.beyond, extentMemory*e.since+1
	if x == e.value {
		if e.at++; e.away {
			e.visits++
		}
		e.away = false
	}
	broken := false
	if x < e.value { // a stray reading does not move a well-worn floor
		e.beyond++
		broken = e.wasBeyond || e.beyond > e.at/20
	}
	if e.away, e.wasBeyond = e.away || x > mean, x < e.value; broken || e.at < often/3*e.since {
		*e = edge{value: x, at: 1, since: 1, visits: 1}
	}
}

func (e *edge) holds(count float64) bool { return e.visits >= visits && e.at >= often*count }

// Add takes a value that is believed.
func (e *Extent) Add(x float64) {
	e.rises, e.falls, e.resets = extentMemory*e.rises, extentMemory*e.falls, extentMemory*e.resets
	switch {
	case e.count == 0 || x == e.last:
	case x > e.last:
		e.rises++
	case x > e.last/4:
		e.falls++
	default:
		e.resets++
	}
	e.count, e.last = extentMemory*e.count+1, x
	step := x - e.mean
	e.mean += step / e.count
	e.variance += (step*(x-e.mean) - e.variance) / e.count
	e.floor.add(x, e.mean)
	e.ceiling.add(-x, -e.mean)
	e.negative, e.graded = e.negative || x < 0, e.graded || x != 0 && x != 1
}

// Limits returns the floor and the ceiling, or infinities. A signal that merely has not yet gone further has none.
func (e *Extent) Limits() (low, high float64) {
	if e.count > 0 && !e.graded {
		return 0, 1
	}
	low, high = math.Inf(-1), math.Inf(1)
	if e.floor.holds(e.count) {
		low = e.floor.value
	} else if e.floor.value == 0 && e.floor.at > oftenAtZero*e.count || e.RunningTotal() {
		low = 0
	}
	if e.ceiling.holds(e.count) {
		high = -e.ceiling.value
	}
	return min(low, high), high
}

// Within narrows a range to the limits that are set, which win where the two disagree.
func Within(low, high float64, least, most *float64) (float64, float64) {
	if most != nil {
		low, high = min(low, *most), min(high, *most)
	}
	if least != nil {
		low, high = max(low, *least), max(high, *least)
	}
	return low, high
}

// RunningTotal reports whether the signal only climbs, but for returns to about 0.
func (e *Extent) RunningTotal() bool {
	return !e.negative && e.graded && e.rises >= totalRises && e.falls < e.rises/100 && e.resets < e.rises/8
}

// Constant reports whether there have been values, and all the same but for rounding.
// A meter's rate is the difference of two large totals, and so loses many digits.
func (e *Extent) Constant() bool {
	return e.count > 1 && math.Sqrt(e.variance) <= 1e-8*math.Abs(e.mean)
}

// Negative reports whether some value was below 0.
func (e *Extent) Negative() bool { return e.negative }

// Standardise returns how many deviations x lies above the mean.
func (e *Extent) Standardise(x float64) float64 {
	if e.variance > 0 {
		return (x - e.mean) / math.Sqrt(e.variance)
	}
	return 0
}

// Code saves or loads e.
func (e *Extent) Code(c *state.Codec) {
	c.Float(&e.count, &e.mean, &e.variance, &e.last, &e.rises, &e.falls, &e.resets)
	c.Bool(&e.negative, &e.graded)
	for _, edge := range [...]*edge{&e.floor, &e.ceiling} {
		c.Float(&edge.value, &edge.at, &edge.beyond, &edge.since, &edge.visits)
		c.Bool(&edge.away, &edge.wasBeyond)
	}
}
