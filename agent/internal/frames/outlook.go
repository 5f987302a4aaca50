package frames

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

const (
	spareReadings = 400 // beyond those that the horizon needs: sixteen days of hours
	bridged       = int64(6 * time.Hour)
	reachedBack   = int64(time.Hour) // a forecast often starts at the next full hour
)

// A Supply returns a sensor's first reading after a time, from a recording that can be read ahead.
type Supply func(sensor int, after int64) (sensors.Reading, bool)

// An outlook is what is known of one sensor's future.
type outlook struct {
	Sensor
	every, lag int64
	points     []point // in order of time
	heard      int64   // when the last message came
}

type point struct {
	time   int64
	value  float64
	joined bool // it came in one message with the point before, so a gap between them is meant
}

func newOutlook(sensor Sensor, s *Settings, lag int) outlook {
	return outlook{Sensor: sensor, every: s.Every, lag: int64(lag) * s.Every, points: make([]point, 0, s.points(lag)), heard: instant.Never}
}

// search returns the index of the first point that is not before t.
func (o *outlook) search(t int64) int {
	return sort.Search(len(o.points), func(i int) bool { return o.points[i].time >= t })
}

// revise takes a message's readings, which replace all that was known of the times that they span.
func (o *outlook) revise(now, step int64, readings []sensors.Reading) {
	last := instant.Never
	for _, r := range readings {
		if t := instant.Bounded(r.Time); r.Sensor == o.Index && r.Stamped {
			from := t
			if last != instant.Never {
				from = min(last+1, t)
			}
			o.points = slices.Delete(o.points, o.search(from), o.search(t+1))
			o.insert(step, point{t, r.Value, last != instant.Never})
			o.heard, last = now, t
		}
	}
}

// pull takes readings from a recording until it has one at or after t, or reports that there are no more.
func (o *outlook) pull(supply Supply, step, t int64) (ended bool) {
	for last := instant.Never; ; {
		if n := len(o.points); n > 0 {
			last = max(last, o.points[n-1].time)
		}
		r, ok := supply(o.Index, last)
		if !ok || last >= t {
			return last < t && last != instant.Never
		}
		o.insert(step, point{time: instant.Bounded(r.Time), value: r.Value})
		o.heard, last = instant.Bounded(instant.Forever), r.Time
	}
}

// insert keeps only a step's first and last points, since interpolation at the steps needs no others.
// When full, it drops what lies before the present step, or else what is furthest ahead.
func (o *outlook) insert(step int64, p point) {
	i := o.search(p.time)
	if o.every > 0 && i >= 2 && instant.Ceil(o.points[i-2].time, o.every) == instant.Ceil(p.time, o.every) {
		o.points[i-1] = p
		return
	}
	if n := len(o.points); n == cap(o.points) {
		switch past := min(o.search(step-o.lag), i) - 2; {
		case past > 0:
			o.points, i = slices.Delete(o.points, 0, past), i-past
		case i == n:
			return
		default:
			o.points = o.points[:n-1]
		}
	}
	o.points = slices.Insert(o.points, i, p)
}

// at returns the value for t as it is known now, or NaN.
func (o *outlook) at(now, t int64) float64 {
	i := o.search(t)
	if i == len(o.points) || o.MaxAge > 0 && now-o.heard > o.MaxAge {
		return math.NaN()
	}
	next := o.points[i]
	if i > 0 && next.time > t {
		before := o.points[i-1]
		gap, change := next.time-before.time, next.value-before.value
		if o.Period > 0 {
			change = math.Remainder(change, o.Period)
		}
		if next.joined || gap <= bridged || i > 1 && gap/2 <= before.time-o.points[i-2].time {
			value := before.value + change*(float64(t-before.time)/float64(gap))
			return value + (value - value) // NaN if it overflowed
		}
	}
	if next.time-t > reachedBack {
		return math.NaN()
	}
	return next.value
}

func (o *outlook) code(c *state.Codec) {
	n := len(o.points)
	instant.Code(c, &o.heard)
	c.Count(&n, math.MaxInt32)
	for i := 0; i < n && c.Err() == nil; i++ {
		var p point
		if !c.Loading() {
			p = o.points[i]
		}
		instant.Code(c, &p.time)
		c.Optional(&p.value)
		if c.Bool(&p.joined); c.Loading() && len(o.points) < cap(o.points) {
			o.points = append(o.points, p)
		}
	}
}
