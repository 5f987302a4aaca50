package monitor

import "github.com/inkling-edge/inkling/ink/state"

// A Kind is a way in which a reading is unusual.
type Kind int

const (
	Range     Kind = iota // it is outside the sensor's range
	TimeOfDay             // it is unusual for the time of day
	Stuck                 // it has been repeated for too long
	Relation              // it does not fit the other sensors
)

// A Finding is what opened an incident.
type Finding struct {
	Kind      Kind
	Sensor    int
	Value     float64
	Averaged  bool    // Value is a mean over the latest steps
	Low, High float64 // what is usual
	Beside    int     // for a Relation: the sensor that Value fits least, or -1 if no single one stands out
}

func (f *Finding) code(c *state.Codec) {
	c.Count((*int)(&f.Kind), int(Relation))
	c.Float(&f.Value, &f.Low, &f.High)
	c.Bool(&f.Averaged)
}

// An incident lasts from a step that is beyond its margin until ten in a row are within half of it, or twenty if it is not plain.
type incident struct {
	open        bool
	plain       bool // single readings show it, and not only their means
	unmended    bool // the value that was wrong for its time of day is still there
	steps, calm float64
	seconds     float64 // since it opened, or closed
	absent      float64 // seconds without a value
	finding     Finding
}

// step takes how far out this step is, in margins, and reports whether that opened or closed the incident.
func (in *incident) step(excess, elapsed float64) (changed bool) {
	in.steps, in.seconds, in.absent = in.steps+1, in.seconds+elapsed, 0
	if in.calm++; excess > 0.5 {
		in.calm = 0
	}
	over := in.calm >= 20 || in.calm >= 10 && in.plain
	if changed = in.open && over || !in.open && excess > 1; changed {
		*in = incident{open: !in.open}
	}
	return changed
}

// miss takes a step without a value. An incident outlasts a restart, but not a sensor that stays away.
func (in *incident) miss(elapsed float64) {
	absent := in.absent + elapsed
	if absent > 2*3600 {
		in.step(0, elapsed)
	}
	in.absent = absent
}

// persists reports whether a value that was wrong for its time of day has stayed so far. The day's use hides a leak, but does not mend it.
func (in *incident) persists(median float64) bool {
	f := &in.finding
	edge := span{f.Low, f.High, true}.clamp(f.Value)
	in.unmended = in.unmended && (median-(edge+f.Value)/2)*(f.Value-edge) > 0
	return in.unmended
}

// onset reports whether an open incident could still be a spike.
func (in *incident) onset() bool { return in.steps < 2 }

func (in *incident) code(c *state.Codec) {
	c.Bool(&in.open, &in.plain, &in.unmended)
	c.Float(&in.steps, &in.calm, &in.seconds, &in.absent)
	in.finding.code(c)
}
