package curve

import (
	"github.com/inkling-edge/inkling/ink/state"
)

// A place is where a time lies in the local day and week.
type place struct {
	hour, slot, weekday int // weekdays count from Monday
	phase               float64
}

func placeOf(o *Options, t int64) place {
	const thursday = 3 // the first day of 1970
	local := o.Local(t)
	rest := (local%day + day) % day
	return place{int(rest * 24 / day), int(rest * int64(o.slots()) / day), int(((local-rest)/day%7 + 7 + thursday) % 7), float64(rest) / float64(day)}
}

func (p place) weekend() int { return p.weekday / 5 }

// usual is what the target's past says of one time.
type usual struct {
	short, long, yesterday float64    // its values at that time of day: over 3 days, over 14, and the last
	departures             [5]float64 // other reasons to expect more or less than long
	labels                 float64    // that its slot had had
}

// A rhythm is the target's profiles over the day and the week.
type rhythm struct {
	last, short, long, season profile
	weekly, dayType           profile   // of departures from long
	labels                    []float64 // by slot
	reach                     int       // slots in an hour
}

func newRhythm(o *Options) rhythm {
	return rhythm{
		last: newProfile(o, 1, 1), short: newProfile(o, 1, 3), long: newProfile(o, 1, 14), season: newProfile(o, 1, 60),
		weekly: newProfile(o, 7, 6), dayType: newProfile(o, 2, 20), labels: make([]float64, o.slots()), reach: o.slots() / 24,
	}
}

func rhythmBytes(o *Options) int64 { return 512 + 8*27*int64(o.slots()) }

func (r *rhythm) profiles() [6]*profile {
	return [...]*profile{&r.last, &r.short, &r.long, &r.season, &r.weekly, &r.dayType}
}

func (r *rhythm) add(p place, y float64) {
	if slots := len(r.labels); r.long.seen(p.slot) {
		r.weekly.add(p.weekday*slots+p.slot, y-r.long.mean[p.slot])
		r.dayType.add(p.weekend()*slots+p.slot, y-r.long.mean[p.slot])
	}
	for _, daily := range [...]*profile{&r.last, &r.short, &r.long, &r.season} {
		daily.add(p.slot, y)
	}
	r.labels[p.slot]++
}

// at returns what is usual at p. The latest value stands in at a time of day that has had no label.
func (r *rhythm) at(p place, latest float64) usual {
	if r.labels[p.slot] == 0 {
		return usual{short: latest, long: latest, yesterday: latest}
	}
	slots, long := len(r.labels), r.long.mean[p.slot]
	return usual{
		short: r.short.mean[p.slot], long: long, yesterday: r.last.mean[p.slot], labels: r.labels[p.slot],
		departures: [...]float64{
			r.weekly.shrunk(p.weekday*slots + p.slot),
			r.weekly.smoothed(p.weekday*slots+p.slot, 2*r.reach),
			r.dayType.shrunk(p.weekend()*slots + p.slot),
			r.long.smoothed(p.slot, r.reach) - long,
			r.season.mean[p.slot] - long,
		},
	}
}

func (r *rhythm) reset() {
	for _, p := range r.profiles() {
		p.reset()
	}
	clear(r.labels)
}

func (r *rhythm) code(c *state.Codec) {
	for _, p := range r.profiles() {
		p.code(c)
	}
	c.Floats(r.labels)
}

func (u *usual) code(c *state.Codec) {
	c.Float(&u.short, &u.long, &u.yesterday, &u.labels)
	c.Floats(u.departures[:])
}
