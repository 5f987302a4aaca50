package agent

import (
	"slices"

	"github.com/inkling-edge/inkling/sensors"
)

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
	near := 2*m.every + agreement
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
		return m.drivenBy(r) && at < m.bySensor[r.Sensor].source.newest-setBack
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
