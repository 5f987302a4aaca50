package sensors

import (
	"math"
	"time"
)

const (
	day            = 24 * time.Hour
	longestSilence = 400 * day
)

// A total is a counter's value at one time.
type total struct {
	value float64
	at    int64
}

func (t total) rateSince(earlier total) float64 {
	return (t.value - earlier.value) / time.Duration(t.at-earlier.at).Seconds()
}

// counter turns totals into rates. When in doubt it gives no rate and measures the next from here.
type counter struct {
	last    total
	started bool

	// A fall in the total or the time may be a glitch, so what came before is kept until the total rises again.
	beforeFall total
	fell       bool

	unrated float64 // counted since the last rate, and in none
	pauses  bool    // it has been silent for long, with no more than the usual to show for it

	lastRate float64
	ratedAt  int64         // when lastRate was given
	interval time.Duration // between the last two rates; zero if unknown
	regular  bool          // and the interval before was as long
}

// rate returns that of the total in r, and sets its Span and Rise.
func (c *counter) rate(r *Reading) (float64, error) {
	now, from := total{r.Value, r.Time}, c.last
	switch {
	case r.Retained && !r.Stamped && !(c.started && now.value > from.value): // a higher one is news
		return 0, errRetainedTotal
	case !c.started:
		c.restart(now)
		return 0, errFirstTotal
	case now.at == from.at && r.Stamped:
		return 0, errRepeatedTotal
	case now.value < from.value || now.at < from.at:
		if !c.fell {
			c.beforeFall, c.fell = from, true
		}
		if c.last, c.ratedAt = now, now.at; now.at < from.at {
			return 0, errCounterClock
		}
		return 0, errCounterReset
	}
	if c.fell && c.wasGlitch(now) {
		from = c.beforeFall
	} else if c.fell && from.at > c.beforeFall.at && from.value <= 2*c.lastRate*time.Duration(from.at-c.beforeFall.at).Seconds() {
		c.unrated = max(c.unrated, from.value) // what it had counted since its reset
	}
	c.last, c.fell = now, c.fell && now.value == c.last.value && from != c.beforeFall
	if !r.Stamped && (now.at == from.at || c.inBurst(now.at)) {
		c.unrated += now.value - from.value
		return 0, errRepeatedTotal
	}
	if !r.Lasting && c.isJump(from, now) {
		unrated := c.unrated + now.value - from.value
		if c.restart(now); now.at-from.at < int64(longestSilence) {
			c.unrated = unrated
		}
		return 0, errCounterClock
	}
	interval := time.Duration(now.at - max(c.ratedAt, from.at))
	c.pauses = c.pauses || c.regular && interval/10 > c.interval && now.value-from.value < 2*c.lastRate*c.interval.Seconds()
	r.Span, r.Rise, c.unrated = time.Duration(now.at-from.at), now.value-from.value+c.unrated, 0
	c.regular, c.interval, c.ratedAt = (interval-c.interval).Abs() < interval/10, interval, now.at
	c.lastRate = now.rateSince(from)
	return c.lastRate, nil
}

func (c *counter) restart(from total) { *c = counter{last: from, started: true, ratedAt: from.at} }

// wasGlitch reports whether now carries on from before the fall better than from after it.
func (c *counter) wasGlitch(now total) bool {
	if now.value < c.beforeFall.value || now.at <= c.beforeFall.at {
		return false
	}
	return c.last.at < c.beforeFall.at ||
		math.Abs(now.rateSince(c.beforeFall)-c.lastRate) < math.Abs(now.rateSince(c.last)-c.lastRate)
}

// inBurst spots a message that was sent twice or held up in a queue, whose arrival says nothing of the rate.
func (c *counter) inBurst(arrival int64) bool {
	return time.Duration(arrival-c.ratedAt) < min(max(c.interval/10, 5*time.Millisecond), 2*time.Second)
}

// isJump spots a gap that a clock being set explains better than the meter does:
// one of years, or one far off the usual in which the total rose as usual.
// A meter that speaks only when it moves has such gaps too, so they count only from a day on.
func (c *counter) isJump(from, now total) bool {
	gap, rise := time.Duration(now.at-from.at), now.value-from.value
	usualRise := c.lastRate * c.interval.Seconds()
	if c.regular && rise > usualRise/2 && rise < 2*usualRise && (gap < c.interval/5 || gap/50 > c.interval && gap > day && !c.pauses) {
		return true
	}
	return gap < 0 || gap > longestSilence || c.interval > 0 && !c.pauses && gap > 7*day && gap/500 > c.interval && rise < 100*usualRise
}

// Counter returns the total from which a counter's next rate will be measured, for a checkpoint.
func (d *Decoder) Counter(sensor int) (total float64, at int64, ok bool) {
	c := &d.sensors[sensor].counter
	return c.last.value, c.last.at, c.started
}

// SetCounter restores what Counter returned.
func (d *Decoder) SetCounter(sensor int, value float64, at int64) {
	if isFinite(value) {
		d.sensors[sensor].counter.restart(total{value, at})
	}
}

// ClockJumped tells the decoder that arrival times from now on cannot be
// compared with earlier ones, so that no counter's rate spans the jump.
func (d *Decoder) ClockJumped() {
	for i := range d.sensors {
		d.sensors[i].counter = counter{}
	}
}
