package stamp

import (
	"bytes"
	"sort"
	"time"
)

const (
	minute = int64(time.Minute)
	day    = int64(24 * time.Hour)
)

// A Clock places one series of written times in a zone. It remembers the last
// of them, so that the hour which repeats when summer time ends stays in order.
type Clock struct {
	Zone     *time.Location
	Backward bool // the series runs from newest to oldest
	Skipped  int  // how many times fell in the hour that summer time leaves out

	last, step   int64
	started      bool
	repeats      bool  // it has given one time twice running
	paired       bool  // it lists the repeated hour in pairs, as if sorted by the wall clock
	steadyFrom   int64 // wall times from here to steadyTo all have steadyOffset
	steadyTo     int64
	steadyOffset int64
}

// Place returns the instant of w. A time that occurs twice is taken as the one
// close to arrival, if either is; pass 0 when there is no arrival.
func (c *Clock) Place(w *Written, order Order, arrival int64) (int64, bool) {
	t, ok := w.Wall(order)
	switch {
	case !ok:
		return 0, false
	case w.Zoned:
		t -= w.offset
	case w.abbreviation[0] != 0:
		if t, ok = c.placeNamed(t, bytes.TrimRight(w.abbreviation[:], "\x00")); !ok {
			return 0, false
		}
	default:
		return c.PlaceWall(t, arrival), true
	}
	c.note(t)
	return t, true
}

// PlaceWall is Place for a wall clock's reading.
func (c *Clock) PlaceWall(wall, arrival int64) int64 {
	t := wall - c.steadyOffset
	if wall < c.steadyFrom || wall >= c.steadyTo {
		t = c.lookUp(wall, arrival)
	}
	c.note(t)
	return t
}

func (c *Clock) note(t int64) {
	if c.started && t != c.last {
		c.step = max(t-c.last, c.last-t)
	}
	c.repeats = c.repeats || c.started && t == c.last
	c.last, c.started = t, true
}

func (c *Clock) zoneAt(t int64) (name string, offset int64) {
	name, seconds := time.Unix(0, t).In(c.Zone).Zone()
	return name, int64(seconds) * 1e9
}

func (c *Clock) placeNamed(wall int64, abbreviation []byte) (int64, bool) {
	for _, near := range [...]int64{wall - day, wall + day} {
		if name, offset := c.zoneAt(near); name == string(abbreviation) {
			return wall - offset, true
		}
	}
	offset, ok := offsetNamed(abbreviation)
	return wall - offset, ok
}

func (c *Clock) lookUp(wall, arrival int64) int64 {
	_, before := c.zoneAt(wall - 2*day)
	_, after := c.zoneAt(wall + 2*day)
	if before == after {
		c.steadyFrom, c.steadyTo, c.steadyOffset = wall-day, wall+day, before
		return wall - before
	}
	from := wall/1e9 - 2*day/1e9
	seconds := sort.Search(int(4*day/1e9), func(i int) bool {
		_, offset := c.zoneAt((from + int64(i)) * 1e9)
		return offset != before
	})
	change, first, second := (from+int64(seconds))*1e9, wall-before, wall-after
	switch {
	case first < change && second >= change:
		return c.choose(first, second, change, arrival)
	case first < change:
		return first
	case second >= change:
		return second
	}
	c.Skipped++
	return change // the only instant that keeps the series in order
}

// choose picks between the two instants at which a clock showed the same time.
func (c *Clock) choose(first, second, change, arrival int64) int64 {
	shift := second - first
	for _, t := range [...]int64{first, second} {
		if arrival > t-shift/4 && arrival < t+shift/4 {
			return t
		}
	}
	behind, crossed := c.last-first, c.last >= change
	if c.Backward {
		first, second = second, first
		behind, crossed = first-c.last, c.last < change
	}
	switch opening := max(first-change, change-first) >= shift-c.step || c.Backward && first-change < c.step; {
	case c.started && behind == 0 && !c.repeats && (c.paired || opening):
		c.paired = true
		return second
	case c.paired && crossed && behind > 0 && behind < shift:
		return first
	}
	c.paired = false
	// A small step back is jitter, and the same time again is a duplicate unless steps are that long.
	if c.started && behind < day && (crossed || behind > minute || behind >= 0 && c.step > shift-minute) {
		return second
	}
	return first
}
