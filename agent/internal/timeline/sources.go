package timeline

import (
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

const (
	agreement = int64(10 * time.Second) // a stamp this near its arrival agrees with the system clock
	stampless = 3                       // readings in a row that show a sensor to have no clock

	// Trust is firm after two agreements, and survives one wrong stamp after three.
	firmTrust, fullTrust = 2, 3
)

// A source is what is known of one sensor's own clock.
type source struct {
	Sensor
	heard, stamped bool
	unstamped      int   // readings in a row without a stamp
	trust          int   // 0 if it disagrees with the system clock, up to fullTrust
	agreedAt       int64 // when trust last rose
	last, lastAt   int64 // its last stamp, and when that first came
	newest         int64 // its latest stamp that was believed
	skew           skew
}

func (s *source) note(wall int64, r *sensors.Reading) {
	s.heard = true
	stamp := instant.Bounded(r.Time)
	if stamp != s.last {
		s.last, s.lastAt = stamp, wall
	}
	// A clock that has stopped says no more than none at all.
	if !r.Stamped || wall-s.lastAt > agreement {
		if s.unstamped++; s.unstamped >= stampless {
			s.stamped, s.unstamped, s.trust = false, 0, 0
		}
		return
	}
	s.stamped, s.unstamped = true, 0
	switch offset := stamp - wall; {
	case offset > agreement || offset < -agreement:
		s.trust = max(s.trust-1, 0)
	case s.trust == 0 || wall-s.agreedAt >= int64(time.Second): // a fast simulation agrees only in passing
		s.trust, s.agreedAt = min(s.trust+1, fullTrust), wall
	}
}

func (s *source) code(c *state.Codec) {
	c.Bool(&s.heard, &s.stamped)
	c.Count(&s.unstamped, stampless)
	c.Count(&s.trust, fullTrust)
	instant.Code(c, &s.agreedAt, &s.last, &s.lastAt, &s.newest)
}

// sources are the sensors of one model.
type sources struct {
	all      []source
	bySensor []*source // nil for a sensor that the model does not use
}

func newSources(used []Sensor, configured int) sources {
	s := sources{make([]source, len(used)), make([]*source, configured)}
	for i, sensor := range used {
		s.all[i] = source{Sensor: sensor, newest: instant.Never}
		s.bySensor[sensor.Index] = &s.all[i]
	}
	return s
}

func (s *sources) used(r sensors.Reading) bool { return s.bySensor[r.Sensor] != nil }

func (s *sources) drives(r sensors.Reading) bool { return s.used(r) && s.bySensor[r.Sensor].Drives }

// poll returns what the sensors say of the system clock, and whether any stamps its readings.
func (s *sources) poll() (e event, stamps bool) {
	e = unopposed
	for i := range s.all {
		switch source := &s.all[i]; {
		case !source.heard:
		case !source.stamped || source.trust >= firmTrust:
			e = attested
		case source.trust == 0 && e != attested:
			e = disputed
		}
		stamps = stamps || s.all[i].stamped
	}
	return e, stamps
}

// forget drops what a recording said of the sensors' clocks, and returns the event of its end.
func (s *sources) forget() event {
	e := endedStamped
	for i, was := range s.all {
		if s.all[i] = (source{Sensor: was.Sensor, newest: was.newest}); was.Drives && !was.TimeField {
			e = endedUnstamped
		}
	}
	return e
}

func (s *sources) code(c *state.Codec) {
	sections := make([]state.Section, len(s.all))
	for i := range s.all {
		sections[i] = state.Section{Name: s.all[i].Name, Version: 1, Code: s.all[i].code}
	}
	c.Sections(sections...)
}

// pace tells a clock that is merely set wrong from a backlog or a simulation:
// its stamps stay the same distance from their arrivals.
type pace struct {
	offset, since int64
	steady        bool
}

func (p *pace) note(wall int64, r *sensors.Reading) {
	if offset := instant.Bounded(r.Time) - wall; offset > p.offset+stampGrace || offset < p.offset-stampGrace {
		*p = pace{offset: offset, since: wall}
	} else if r.Stamped && p.offset != 0 && wall-p.since >= agreement {
		p.steady = true
	}
}

// skew notices a clock that runs well but is set wrong, as when a device ignores summer time.
type skew struct {
	offset, since int64
	readings      int
	told          bool
}

// note reports true once for each steady offset of over a minute.
func (s *skew) note(wall int64, r *sensors.Reading) bool {
	offset := instant.Bounded(r.Time) - wall
	if max(offset-s.offset, s.offset-offset) > agreement {
		*s = skew{offset: offset, since: wall}
	}
	const enough = 3 // readings
	s.readings = min(s.readings+1, enough)
	if s.told || s.readings < enough || wall-s.since < 3*agreement || max(offset, -offset) < int64(time.Minute) {
		return false
	}
	s.told = true
	return true
}
