package agent

import (
	"math"
	"time"
)

const (
	// Times are kept between these, 1874 and 2128, so that no difference overflows.
	earliest, latest = -3e18, 5e18

	never   int64 = earliest - 1e18 // before every time
	forever int64 = math.MaxInt64

	// The steps of a gap are made up for only so far. Live, they would be a
	// burst of old news. In a recording they are what the agent would have
	// published, unless the gap is so long that it must have been off.
	liveCatchUp     = 16
	recordedCatchUp = 10_000
	longOutage      = int64(30 * 24 * time.Hour)
)

func bounded(t int64) int64 { return max(earliest, min(t, latest)) }

// ceilTo returns the first multiple of every that is not before t.
func ceilTo(t, every int64) int64 {
	rest := t % every
	if rest > 0 {
		return t - rest + every
	}
	return t - rest
}

// advanceTo does, in order, all that is due before t.
func (m *model) advanceTo(t int64) {
	for {
		step := forever
		if m.every > 0 {
			step = m.next
		}
		first := min(step, m.late.due, m.delay.due())
		if first >= t {
			m.clock.now = max(m.clock.now, t)
			return
		}
		m.clock.now = max(m.clock.now, first)
		switch first {
		case step:
			m.stepOnGrid()
			if m.tooFar(t) {
				m.skipTo(t)
			}
		case m.late.due:
			m.settle(&m.late)
		default:
			m.deliverDelayed()
		}
	}
}

// tooFar reports whether the steps before t are too many to make up for.
func (m *model) tooFar(t int64) bool {
	gap := t - m.next
	if gap <= 0 {
		return false
	}
	steps := gap / m.every
	return steps > recordedCatchUp || steps > liveCatchUp && (m.live || gap > longOutage)
}

// skipTo passes over the steps before t. Predictions for later times still get their labels.
func (m *model) skipTo(t int64) {
	next := ceilTo(t, m.every)
	steps := (next - m.next) / m.every
	if steps <= 0 {
		return
	}
	m.next = next
	m.counts.gapSteps += steps
	m.settle(&m.upcoming)
	for i := range m.signals {
		s := &m.signals[i]
		for range min(steps, int64(len(s.past.items))) {
			s.record(nothing)
		}
	}
}

// restartAt begins a timeline that has nothing to do with the one before.
func (m *model) restartAt(t int64) {
	m.settle(&m.late)
	m.waiting.len, m.delay.readings.len, m.upcoming = 0, 0, noCandidate
	for i := range m.signals {
		m.signals[i].past.len = 0
	}
	m.rewindTo(t)
	if m.every > 0 {
		m.next = ceilTo(t, m.every)
	}
}

// rewindTo drops the values and steps that lie after t.
func (m *model) rewindTo(t int64) {
	for m.waiting.len > 0 && m.waiting.at(m.waiting.len-1).time > t {
		m.waiting.len--
	}
	for i := range m.signals {
		s := &m.signals[i]
		if s.source.newest = min(s.source.newest, t); s.now.retained {
			s.now.time = min(s.now.time, t)
		} else if s.now.time > t {
			s.now = nothing
		}
	}
	m.clock.now, m.clock.before, m.clock.behind = t, forever, 0
	m.clock.suspect = m.clock.suspect[:0]
}

// finish ends recorded data.
func (m *model) finish() {
	if m.clock.now == never {
		return
	}
	m.acceptSuspect()
	end := m.clock.now
	if !m.clock.following {
		end = max(end, m.clock.wall)
	}
	m.advanceTo(end + 1)
	for m.delay.readings.len > 0 {
		m.deliverDelayed()
	}
	m.settle(&m.late)
	m.awaitLiveData()
}

// awaitLiveData lets a saved replay go on live. A recording says nothing of the
// sensors' clocks, so a model that may follow them waits for the first reading to tell.
func (m *model) awaitLiveData() {
	m.clock.following, m.clock.stamps = true, false
	for i := range m.signals {
		s := &m.signals[i]
		s.source = sourceClock{newest: s.source.newest}
		m.clock.following = m.clock.following && (s.timeField || !s.drives)
	}
	m.clock.anchored = m.clock.anchored && m.clock.following
}
