package agent

import (
	"slices"

	"github.com/inkling-edge/inkling/sensors"
)

// pace tells a clock that is merely set wrong from a backlog or a simulation:
// its stamps stay the same distance from their arrivals.
type pace struct {
	offset, since int64
	steady        bool
}

func (p *pace) note(wall int64, r *sensors.Reading) {
	if offset := bounded(r.Time) - wall; offset > p.offset+stampGrace || offset < p.offset-stampGrace {
		*p = pace{offset: offset, since: wall}
	} else if r.Stamped && p.offset != 0 && wall-p.since >= agreement {
		p.steady = true
	}
}

// keepPace makes a live model's steps on time while it follows a steady clock, and not in a burst at each reading.
func (m *model) keepPace(wall int64) {
	if c := &m.clock; m.live && m.every > 0 && c.anchored && c.pace.steady {
		if t := bounded(wall + c.pace.offset - 2*stampGrace); t > c.now {
			m.acceptSuspect()
			m.advanceTo(t)
		}
	}
}

// idle serves a live model that follows stamps, when none has come for a while.
func (m *model) idle(silence int64) {
	if !m.live || silence < stampGrace || m.clock.now == never {
		return
	}
	if m.every > 0 && m.next == m.clock.now {
		m.advanceTo(m.next + 1) // the step at the last stamp need not wait for another
	}
	for i, input := range m.inputs {
		if m.every > 0 && m.online && silence-m.every > m.bySensor[input.Sensor].maxAge {
			m.missing = i
			m.setOnline(false)
		}
	}
}

// placeByStamp reports whether to believe a stamp, for a model that has no
// other clock. One wrong stamp must not move the model's time, so a leap
// counts only when the next stamp agrees with it.
func (m *model) placeByStamp(at int64, readings []sensors.Reading, drives bool) bool {
	c := &m.clock
	switch {
	case !c.anchored:
		if drives {
			m.anchorAt(at)
		}
		return drives
	case m.every == 0 && !drives:
		return true
	case drives && m.wentBack(at, readings):
		return m.goBack(at)
	}
	if drives {
		c.behind = 0
	}
	if m.every == 0 {
		// Off the grid a leap sets off no steps, so it can be undone instead of doubted.
		c.before = c.now
		return true
	}
	near := m.near()
	leap := at > c.now+near
	if len(c.suspect) > 0 && (drives || leap) {
		if leap && at >= c.suspect[0].Time-near {
			m.acceptSuspect()
			leap = at > c.now+near
		} else {
			m.counts.badTimes++
			c.suspect = c.suspect[:0]
		}
	}
	if leap {
		m.doubt(at, readings)
	}
	return !leap
}

// near is how far a stamp may be from the last one without being doubted.
func (m *model) near() int64 { return 2*m.every + agreement }

// anchorAt starts from the first stamp, and takes along the retained values that came before it.
func (m *model) anchorAt(at int64) {
	for i := range m.signals {
		if s := &m.signals[i]; s.now.retained && s.now.time >= m.clock.wall-s.maxAge {
			s.now.time = at
		}
	}
	m.restartAt(at)
}

// wentBack reports whether a sensor's own stamps have gone back, as opposed to trailing other sensors'.
func (m *model) wentBack(at int64, readings []sensors.Reading) bool {
	return slices.ContainsFunc(readings, func(r sensors.Reading) bool {
		return m.drivenBy(r) && at < m.bySensor[r.Sensor].source.newest-m.near()-setBack
	})
}

// goBack reports whether to follow a stamp into the past.
func (m *model) goBack(at int64) bool {
	c := &m.clock
	switch c.behind++; {
	case m.every == 0 && at >= c.before:
		m.counts.badTimes++ // it was the stamp before this one that was wrong
		m.rewindTo(at)
	case c.behind >= patience:
		m.restartAt(at)
	default:
		m.counts.badTimes++
		return false
	}
	return true
}

// doubt sets the readings of one instant aside, one for each sensor.
func (m *model) doubt(at int64, readings []sensors.Reading) {
	c := &m.clock
	for _, r := range slices.Backward(readings) {
		same := func(kept sensors.Reading) bool { return kept.Sensor == r.Sensor }
		if m.uses(r) && !slices.ContainsFunc(c.suspect, same) {
			r.Time = at
			c.suspect = append(c.suspect, r)
		}
	}
}

func (m *model) acceptSuspect() {
	if suspect := m.clock.suspect; len(suspect) > 0 {
		m.clock.suspect = suspect[:0]
		m.advanceTo(suspect[0].Time)
		m.take(suspect[0].Time, suspect, false)
	}
}
