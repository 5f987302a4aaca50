package monitor

import (
	"cmp"
	"errors"
	"time"
	"unsafe"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
)

const day = 86400 // seconds

// Options describe a [Monitor].
type Options struct {
	Sensors     []string      // their names, under which their state is saved
	LearnFor    time.Duration // before any alarm; 0 is a day, or 150 steps if that is longer
	AcceptAfter time.Duration // an incident that lasts this long becomes usual; 0 is never
	Sensitivity float64       // divides every margin; 0 is 1

	// Local returns a time on the local clock, as if that were UTC. Both are Unix nanoseconds. Nil is for UTC.
	Local func(int64) int64
}

func (o *Options) check() error {
	if o.Sensitivity = cmp.Or(o.Sensitivity, 1); len(o.Sensors) == 0 || o.LearnFor < 0 || o.AcceptAfter < 0 || !(o.Sensitivity > 0) {
		return errors.New("monitor: Sensors must not be empty, and no option negative")
	}
	if o.Local == nil {
		o.Local = func(t int64) int64 { return t }
	}
	return nil
}

// enough reports whether a lesson has been long enough to judge by.
func (o *Options) enough(l lesson) bool {
	if o.LearnFor > 0 {
		const fewest = 10 // that make a range
		return l.seconds >= o.LearnFor.Seconds() && l.steps >= fewest
	}
	return l.seconds >= day && l.steps >= 150
}

func (o *Options) accepts(in *incident) bool {
	return in.open && o.AcceptAfter > 0 && in.seconds >= o.AcceptAfter.Seconds()
}

// Footprint returns the most that a monitor takes in memory, and saves.
func (o *Options) Footprint() (memory, saved int64) {
	const fixed, perAxis = 2048, 256
	n := len(o.Sensors)
	both := fixed + n*(int(unsafe.Sizeof(watch{}))+perAxis)*9/8 // a saved number has eight bytes on any machine
	for _, name := range o.Sensors {
		both += 2*len(name) + 64
	}
	if n == 1 {
		return int64(both), int64(both)
	}
	return int64(both + nystrom.Bytes(n, budget) + nystrom.ScratchBytes(n, budget)), int64(both + nystrom.StateBytes(n, budget))
}
