package calendar

import (
	"sort"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	day  = int64(24 * time.Hour)
	year = 365 * day

	mostChanges = 128 // of a zone's offset that are saved: some sixty years of summer time

	// ZoneBytes is the most that a Zone takes, in memory or saved.
	ZoneBytes = 128 + 16*mostChanges
)

// A Zone is the local clock by which a model has learnt. What it knows of noon holds
// only by that clock, so a model that is loaded in another zone keeps its own.
type Zone struct {
	configured *time.Location
	trained    []change // empty while the configured zone is the one
	latest     int64    // the last time that was asked about
}

// A change gives the offset from UTC, in seconds, from a time on. A zone is saved by
// its changes, since its name may be "Local", or unknown to the next machine.
type change struct{ from, offset int64 }

// NewZone returns the zone of a model that has learnt nothing.
func NewZone(configured *time.Location) *Zone {
	return &Zone{configured: configured, latest: instant.Never}
}

// Local returns t on the local clock, as if that were UTC.
func (z *Zone) Local(t int64) int64 {
	z.latest = t
	return t + z.offset(t)*int64(time.Second)
}

func (z *Zone) offset(t int64) int64 {
	if len(z.trained) == 0 {
		return offsetIn(z.configured, t)
	}
	after := sort.Search(len(z.trained), func(i int) bool { return z.trained[i].from > t })
	return z.trained[max(after-1, 0)].offset
}

func offsetIn(zone *time.Location, t int64) int64 {
	_, offset := time.Unix(0, t).In(zone).Zone()
	return int64(offset)
}

// Foreign reports whether z keeps to another zone than the configured one, and how far ahead its clock last was.
func (z *Zone) Foreign() (ahead time.Duration, foreign bool) {
	return time.Duration(z.offset(z.latest)-offsetIn(z.configured, z.latest)) * time.Second, len(z.trained) > 0
}

// Code saves or loads z.
func (z *Zone) Code(c *state.Codec) {
	changes := z.trained
	if !c.Loading() && len(changes) == 0 && z.latest != instant.Never {
		changes = changesOf(z.configured, instant.Bounded(z.latest-year))
	}
	n := len(changes)
	instant.Code(c, &z.latest)
	if c.Count(&n, mostChanges); c.Loading() {
		changes = make([]change, n)
	}
	for i := range changes {
		instant.Code(c, &changes[i].from)
		c.Int64(&changes[i].offset)
		changes[i].offset %= 2 * 86400
	}
	if !c.Loading() {
		return
	}
	// Only the past counts, so a change in the law on summer time is followed.
	z.trained = changes
	for back := int64(0); back < year; back += day {
		if t := z.latest - back; z.offset(t) != offsetIn(z.configured, t) {
			return
		}
	}
	z.trained = nil
}

func changesOf(zone *time.Location, from int64) (changes []change) {
	for len(changes) < mostChanges {
		if offset := offsetIn(zone, from); len(changes) == 0 || offset != changes[len(changes)-1].offset {
			changes = append(changes, change{from, offset})
		}
		_, end := time.Unix(0, from).In(zone).ZoneBounds()
		if end.IsZero() || end.After(time.Unix(0, instant.Bounded(instant.Forever))) {
			break
		}
		from = max(end.UnixNano(), from+day)
	}
	return changes
}
