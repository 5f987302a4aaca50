// Package baseline gives the simple guesses that a model has to beat.
package baseline

import (
	"fmt"
	"math"
	"time"

	"github.com/inkling-edge/inkling/ink/state"
)

// Names are the baselines', in the order of a Guesses.
var Names = [...]string{"the last value", "the same time yesterday", "the typical day"}

// Guesses holds a number for each baseline.
type Guesses [len(Names)]float64

// Best returns the baseline with the least error. A simpler one wins unless it is clearly worse.
func Best(errors Guesses) (best int) {
	for i, e := range errors {
		if e < 0.999*errors[best] {
			best = i
		}
	}
	return best
}

// Near returns the number that means the same as y on a circle of this period, and is nearest to reference.
// A period of 0 is a line.
func Near(y, reference, period float64) float64 {
	if period == 0 {
		return y
	}
	return reference + math.Remainder(y-reference, period)
}

const (
	day       = int64(24 * time.Hour)
	kept      = 8 // today, and the week before
	mostSlots = 288
)

// Days remembers a target's last week, by the time of day. Times are on the local clock.
type Days struct {
	period float64
	slots  [][kept]cell
}

// A cell is the mean of the labels in one slot of one day.
type cell struct {
	mean        float64
	day, labels int32
}

func slotsFor(every int64) int64 {
	if every == 0 {
		return mostSlots / 3
	}
	return max(1, min(day/every, mostSlots))
}

// NewDays returns an empty week, for steps of this length or 0.
func NewDays(every int64, period float64) *Days {
	return &Days{period, make([][kept]cell, slotsFor(every))}
}

// Bytes returns the most that such Days take, in memory or saved.
func Bytes(every int64) int64 { return 64 + 16*kept*slotsFor(every) }

func (d *Days) slot(t int64) (cells *[kept]cell, date int32) {
	rest := (t%day + day) % day
	const since1800 = 62_000 // keeps dates positive
	return &d.slots[rest*int64(len(d.slots))/day], int32((t-rest)/day) + since1800
}

// Add takes the label for t.
func (d *Days) Add(t int64, y float64) {
	cells, date := d.slot(t)
	c := &cells[date%kept]
	if c.day != date {
		*c = cell{mean: y, day: date}
	}
	c.labels++
	c.mean += (Near(y, c.mean, d.period) - c.mean) / float64(c.labels)
}

// Guess returns each baseline's guess for t. The last value stands in for those that have nothing to go on.
func (d *Days) Guess(t int64, last float64) Guesses {
	cells, date := d.slot(t)
	var newest *cell
	for i := range cells {
		if c := &cells[i]; c.labels > 0 && c.day < date && (newest == nil || c.day > newest.day) {
			newest = c
		}
	}
	if newest == nil {
		return Guesses{last, last, last}
	}
	var sum, days float64
	for _, c := range cells {
		if c.labels > 0 && c.day <= newest.day && newest.day-c.day < kept-1 {
			sum, days = sum+Near(c.mean, newest.mean, d.period), days+1
		}
	}
	return Guesses{last, newest.mean, sum / days}
}

// Code saves or loads d.
func (d *Days) Code(c *state.Codec) {
	for i := range d.slots {
		for j := range d.slots[i] {
			cell := &d.slots[i][j]
			packed := int64(cell.day)<<32 | int64(cell.labels)
			c.Float(&cell.mean)
			c.Int64(&packed)
			cell.day, cell.labels = int32(packed>>32), int32(packed&math.MaxInt32)
		}
	}
}

// Compare puts into words how a model's error stands beside a baseline's.
func Compare(ours, baseline float64) string {
	switch {
	case ours < 0.995*baseline:
		return fmt.Sprintf("%.0f%% lower", 100*(1-ours/baseline))
	case ours > 1.005*baseline:
		return "worse"
	}
	return "no better"
}
