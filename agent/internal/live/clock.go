package live

import (
	"math"
	"time"
)

const (
	// Readings of the two clocks are not simultaneous, so a smaller difference is noise.
	clockNoise = 10 * time.Millisecond
	// A larger change is a jump: the times before it cannot be related to those after.
	clockJump = 3 * time.Second
)

// A clock turns monotonic time, which stamps arrivals, into wall time for the
// engine. So messages that were queued across a jump are all on the new clock.
type clock struct {
	start  time.Time
	read   func() (wall, elapsed int64)
	offset int64 // wall less elapsed
	latest int64 // the last wall time given out
}

func newClock() *clock {
	start := time.Now()
	return &clock{start: start, offset: start.UnixNano(), latest: math.MinInt64, read: func() (int64, int64) {
		now := time.Now()
		return now.UnixNano(), int64(now.Sub(start))
	}}
}

// elapsed is monotonic time. It alone may be called from any goroutine.
func (c *clock) elapsed() int64 { return int64(time.Since(c.start)) }

// follow adopts the wall clock, and returns how far it has jumped, if it has.
func (c *clock) follow() (jump time.Duration) {
	wall, elapsed := c.read()
	change := time.Duration(wall - elapsed - c.offset)
	if change.Abs() > clockNoise {
		c.offset += int64(change)
	}
	if change.Abs() <= clockJump {
		return 0
	}
	c.latest = math.MinInt64
	return change
}

// wall converts a monotonic time. Between jumps it always rises, even after a small step back.
func (c *clock) wall(elapsed int64) int64 {
	c.latest = max(c.latest+1, elapsed+c.offset)
	return c.latest
}

// An alarm is a timer on monotonic time that the loop polls. The zero alarm never rings.
type alarm struct {
	due    time.Time
	period time.Duration
}

func (a *alarm) once(delay time.Duration)    { *a = alarm{due: time.Now().Add(delay)} }
func (a *alarm) repeat(period time.Duration) { *a = alarm{time.Now().Add(period), period} }

// rings is true once for each time that the alarm falls due. Missed periods are not made up.
func (a *alarm) rings() bool {
	switch {
	case a.due.IsZero() || time.Until(a.due) > 0:
		return false
	case a.period > 0:
		a.repeat(a.period)
	default:
		*a = alarm{}
	}
	return true
}
