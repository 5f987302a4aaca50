package agent

import (
	"slices"
	"time"

	"github.com/inkling-edge/inkling/sensors"
)

const (
	agreement  = int64(10 * time.Second) // a stamp this near its arrival agrees with the wall clock
	setBack    = 3 * agreement           // time that goes back further than this has been reset
	stampGrace = int64(2 * time.Second)  // how long a step waits for readings stamped before it
	downtime   = int64(time.Minute)      // a live step this late is not made
	patience   = 3                       // readings in a row that show a clock to have changed
)

// A clock is one model's idea of the time.
//
// It keeps to the wall clock, unless all the sensors that drive the model stamp
// their readings and none agrees with it. Then the wall clock is wrong, or the
// data is a backlog or a simulation, and the model follows the stamps.
type clock struct {
	now       int64 // all that was due before this has been done
	following bool
	vouched   bool  // some sensor has no clock of its own, or one that has kept agreeing
	anchored  bool  // some reading has driven the model
	wall      int64 // the latest arrival or tick
	lastNews  int64 // when a driving reading last arrived
	stamps    bool  // some driving sensor stamps its readings
	jumped    bool  // the wall clock has been set since the last tick

	pace    pace
	before  int64             // now, before a stamp last moved it
	behind  int               // stamps or rows in a row that went back
	suspect []sensors.Reading // stamped far ahead, and waiting for the next stamp to agree
}

// A sourceClock is what is known of one sensor's own clock.
type sourceClock struct {
	heard, stamped bool
	unstamped      int   // readings in a row without a stamp
	trust          int   // 0 if it disagrees with the wall clock, up to fullTrust
	agreedAt       int64 // when trust last rose
	last, lastAt   int64 // its last stamp, and when that first came
	newest         int64 // its latest stamp that was believed
}

// Trust is firm after two agreements, and survives one wrong stamp after three.
const firmTrust, fullTrust = 2, 3

func (s *sourceClock) note(wall int64, r *sensors.Reading) {
	s.heard = true
	stamp := bounded(r.Time)
	if stamp != s.last {
		s.last, s.lastAt = stamp, wall
	}
	// A clock that has stopped says no more than none at all.
	if !r.Stamped || wall-s.lastAt > agreement {
		if s.unstamped++; s.unstamped >= patience {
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

// keepTime settles which clock to go by, in the light of a message, and moves with the wall clock.
func (m *model) keepTime(wall int64, readings []sensors.Reading) {
	c := &m.clock
	news := false
	for i := range readings {
		if s := m.bySensor[readings[i].Sensor]; s != nil && s.drives {
			s.source.note(wall, &readings[i])
			c.pace.note(wall, &readings[i])
			news = true
		}
	}
	if news {
		m.chooseClock()
	}
	if news || c.jumped || wall < c.lastNews || c.lastNews == 0 {
		c.lastNews = wall
	}
	if c.jumped {
		c.pace = pace{}
	}
	if c.following {
		m.keepPace(wall)
		m.idle(wall - c.lastNews)
	} else {
		m.passWall(wall)
	}
	c.wall, c.jumped = wall, false
}

func (m *model) chooseClock() {
	var vouched, disputed, stamps bool
	for i := range m.signals {
		if s := &m.signals[i].source; s.heard {
			vouched = vouched || !s.stamped || s.trust >= firmTrust
			disputed = disputed || s.trust == 0
			stamps = stamps || s.stamped
		}
	}
	c := &m.clock
	if c.following, c.vouched, c.stamps = disputed && !vouched, vouched, stamps; !c.following {
		c.suspect = c.suspect[:0]
	}
}

func (m *model) passWall(wall int64) {
	c := &m.clock
	switch {
	case c.now == never:
		m.restartAt(wall)
	case c.jumped:
		m.carryOver(wall)
	case wall < c.now-setBack:
		if c.behind++; m.live || c.behind >= patience {
			m.restartAt(wall)
		}
	default:
		c.behind = 0
		if m.live && m.every > 0 && (wall-m.next > downtime || m.tooFar(wall)) {
			m.skipTo(wall)
		}
		if c.stamps {
			wall -= min(stampGrace, m.every/2)
		}
		m.advanceTo(wall)
	}
}

// carryOver restarts after the wall clock was set. Values heard by this process keep
// their age; nobody knows the age of those from a checkpoint.
func (m *model) carryOver(wall int64) {
	for i := range m.signals {
		if s := &m.signals[i]; s.heard {
			s.now.time = min(wall, bounded(wall-(m.clock.wall-s.now.time)))
		} else {
			s.now = nothing
		}
	}
	m.restartAt(wall)
}

// place returns the time to give the readings of one instant, and moves the
// clock up to it. It reports false if they are not to be taken now.
func (m *model) place(wall int64, readings []sensors.Reading) (at int64, ok bool) {
	first := slices.IndexFunc(readings, m.uses)
	if first < 0 {
		return 0, false
	}
	r, drives := &readings[first], slices.ContainsFunc(readings, m.drivenBy)
	switch at = bounded(r.Time); {
	case !m.clock.following:
		at, ok = m.placeByWall(wall, at, drives)
	case !r.Stamped:
		at, ok = m.clock.now, m.clock.anchored
	default:
		ok = m.placeByStamp(at, readings, drives)
	}
	if !ok {
		return 0, false
	}
	m.clock.anchored = m.clock.anchored || drives
	if drives || m.every > 0 {
		m.advanceTo(at)
	}
	for i := range readings {
		if s := m.bySensor[readings[i].Sensor]; s != nil {
			s.source.newest = max(s.source.newest, at)
		}
	}
	return at, true
}

// placeByWall gives a wrongly stamped input its arrival time. A label alone may
// be truly late, so its arrival says nothing, and a wrong stamp loses it.
func (m *model) placeByWall(wall, at int64, drives bool) (int64, bool) {
	if at <= wall+agreement && (at >= wall-longOutage || !drives) {
		if m.clock.vouched {
			at = min(at, wall) // a clock that runs ahead must not set off steps before the other sensors have spoken
		}
		return at, true
	}
	m.counts.badTimes++
	return wall, drives
}
