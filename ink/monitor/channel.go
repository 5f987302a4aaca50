package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A channel is one smoothed view of a signal, and the range that it has kept to.
type channel struct {
	level     float64
	usual     span
	moments   moments
	low, high tail // the former negated

	// Levels wait before they enter the range, so that a slow rise cannot drag its own limit along.
	waiting [2]span
	waited  float64

	onset span // the first levels of the open incident
}

// smooth moves the level towards x, as a mean over so many steps.
func (c *channel) smooth(x, steps float64) { c.level += (x - c.level) / min(c.moments.count+1, steps) }

// margin returns how far the level may pass its range by chance. Records come
// easily after few values, and where the furthest values so far are spread out.
func (c *channel) margin() float64 {
	t, width := &c.low, c.usual.width()
	if c.level > c.moments.mean {
		t = &c.high
	}
	return max(width*(0.05+1.1/math.Sqrt(max(c.moments.independent(), 1))), min(t.reach(), width/5))
}

// drifts reports whether the range says little of where the level will go next.
func (c *channel) drifts() bool { return c.moments.independent() < 3 }

// bounds returns where a level is held during an incident, given the margin.
func (c *channel) bounds(margin float64, onset bool) span {
	if onset {
		margin = max(margin, c.usual.width())
	}
	return c.usual.widened(2 * margin)
}

// learn takes the level as usual, one to two delays from now.
func (c *channel) learn(delay, fading float64) {
	const shortestBlock = 4
	c.moments.add(c.level)
	mean := c.moments.mean
	c.usual.low += fading * (mean - c.usual.low)
	c.usual.high += fading * (mean - c.usual.high)
	c.low.relax(-mean, fading)
	c.high.relax(mean, fading)
	if c.waiting[0].add(c.level); delay == 0 {
		c.usual.add(c.level)
	}
	if c.waited++; c.waited >= max(delay, shortestBlock) {
		c.admit(c.waiting[1])
		c.waiting, c.waited = [2]span{1: c.waiting[0]}, 0
	}
}

func (c *channel) admit(s span) {
	if s.filled {
		c.usual.join(s)
		c.low.add(-s.low)
		c.high.add(s.high)
	}
}

// hold takes the place of learn during an incident. It keeps the level near its range, so that the fault's end is soon seen.
func (c *channel) hold(margin float64, onset bool) {
	if c.waiting = [2]span{}; !c.usual.filled {
		return
	}
	if c.level = c.bounds(margin, onset).clamp(c.level); onset {
		c.onset.add(c.level)
	}
}

// release ends an incident. Only its onset becomes usual: a like spike will pass, but a like fault will outlast it.
func (c *channel) release() {
	c.admit(c.onset)
	c.onset = span{}
}

func (c *channel) code(codec *state.Codec) {
	codec.Float(&c.level, &c.waited)
	c.moments.code(codec)
	c.low.code(codec)
	c.high.code(codec)
	for _, s := range [...]*span{&c.usual, &c.waiting[0], &c.waiting[1], &c.onset} {
		s.code(codec)
	}
}
