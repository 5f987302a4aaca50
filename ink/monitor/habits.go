package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A sample is one sensor at one step.
type sample struct {
	value, median float64 // the latter of the last five
	fresh         bool
	slot          int
	elapsed       float64 // seconds since the step before
}

// A source is a series that is made from a sensor's values.
type source int

const (
	reading   source = iota
	departure        // from the usual day
	lull             // the same from −1 to 1, at times of day when the sensor is all but still
)

// views lists the channels, in the order in which they are best put into words. The first two go by their sources' numbers.
var views = [...]struct {
	source    source
	smoothing float64
}{{reading, 1}, {departure, 1}, {lull, 8}, {reading, 3}, {departure, 3}, {reading, 16}, {departure, 16}, {reading, slowest}, {departure, slowest}}

const slowest = 64

// habits are all that is known of one sensor. They are a plain value, so a copy is a snapshot.
type habits struct {
	channels      [len(views)]channel
	day, quietDay profile // of the values, and of their medians
	grain         grain
	seen, seenDay lesson // all steps, and those at a time of day that was known
	incident      incident
}

// A look is what the habits make of one sample.
type look struct {
	*sample
	sources      [lull + 1]float64
	means, quiet span    // of the two profiles; empty at a time of day that is new
	doubt        float64 // the standard error of the former
	judged       [lull + 1]bool
	margins      [len(views)]float64

	excess  float64 // of the channel furthest out, in margins
	finding Finding // of the first that is beyond its margin
}

func (l *look) has(s source) bool { return s == reading || l.means.filled }

func (l *look) note(excess float64, f Finding) {
	if l.excess <= 1 {
		l.finding = f
	}
	l.excess = max(l.excess, excess)
}

// step judges a sample if it may, and learns it unless an incident is open. It reports whether one opened or closed.
func (h *habits) step(o *Options, s *sample, judge bool) (changed bool) {
	l := h.look(s, judge && o.enough(h.seen))
	h.judge(&l, o.Sensitivity)
	if s.fresh && (h.incident.open || l.excess > 1) {
		h.grain.follow(s.value)
	} else if s.fresh {
		h.grain.learn(s.value, h.seen.fading())
	}
	if usual := h.channels[reading].usual; l.judged[reading] {
		l.note(h.grain.stuck()*o.Sensitivity, Finding{Kind: Stuck, Value: s.value, Low: usual.low, High: usual.high})
	}
	if !h.incident.onset() && h.incident.persists(s.median) {
		l.excess = max(l.excess, 1)
	}
	if changed = h.incident.step(l.excess, s.elapsed); !h.incident.open {
		h.learn(&l)
		return changed
	}
	if changed {
		h.incident.finding, h.incident.unmended = l.finding, l.finding.Kind == TimeOfDay
		h.day.visit, h.quietDay.visit = moments{}, moments{}
	}
	h.hold(&l)
	return changed
}

// hold takes the place of learn during an incident.
func (h *habits) hold(l *look) {
	in := &h.incident
	plain := l.excess > 1 && !l.finding.Averaged
	in.plain = in.plain || plain
	noSpike := plain && in.steps == 12
	for i, v := range views {
		c, margin := &h.channels[i], l.margins[i]
		if v.smoothing == slowest { // it would keep the alarm on long after the fault
			if margin /= 2; in.plain && c.usual.distance(c.level) < margin {
				margin = 0
			}
		}
		if c.hold(margin, in.onset()); noSpike {
			c.onset = span{}
		}
	}
}

func (h *habits) look(s *sample, ready bool) look {
	l := look{sample: s}
	l.means, l.doubt = h.day.usual(s.slot)
	l.doubt /= math.Sqrt(max(1, h.day.slots[s.slot].visits))
	knowsDay := ready && l.means.filled && h.seenDay.seconds >= day && h.seenDay.steps >= 100
	l.judged = [...]bool{ready, knowsDay, knowsDay}
	l.sources[reading] = s.value
	if l.means.filled {
		l.sources[departure] = s.value - l.means.clamp(s.value)
		l.quiet, l.sources[lull] = h.lull(s)
	}
	return l
}

// lull measures the median against the spread of its own time of day, so that a trickle at night is not lost beside the day's use.
func (h *habits) lull(s *sample) (usual span, x float64) {
	p, deviation := &h.quietDay, h.channels[reading].moments.deviation()
	usual, spread := p.usual(s.slot)
	other, otherSpread := p.usual(otherDay(s.slot))
	usual.join(other)
	visits := max(1, p.slots[s.slot].visits+p.slots[otherDay(s.slot)].visits)
	unit := 2 * (max(spread, otherSpread) + deviation*(0.01+1/(visits*visits)))
	if unit >= deviation/2 {
		return usual, 0
	}
	x = (s.median - usual.clamp(s.median)) / max(unit, 2*h.grain.resolution)
	return usual, math.Copysign(max(0, min(math.Abs(x)-1, 1)), x)
}

// judge moves each channel, and notes those that are out.
func (h *habits) judge(l *look, sensitivity float64) {
	for i, v := range views {
		c := &h.channels[i]
		if !l.has(v.source) {
			c.level *= 1 - 1/v.smoothing
			continue
		}
		c.smooth(l.sources[v.source], v.smoothing)
		l.margins[i] = h.margin(i, l) / sensitivity
		if !l.judged[v.source] {
			continue
		}
		if v.smoothing == 1 { // one wild value must not carry the means away
			l.sources[v.source] = c.bounds(l.margins[i], true).clamp(c.level)
		}
		untried := v.smoothing > 1 && c.drifts() || v.smoothing == slowest && h.seen.steps < 20*v.smoothing
		if distance := c.usual.distance(c.level); distance > 0 && !untried {
			l.note(distance/l.margins[i], h.finding(i, l))
		}
	}
}

// margin adds what is known of the sensor to a channel's own: no change smaller than its steps or its noise is a fault.
func (h *habits) margin(i int, l *look) float64 {
	c, raw := &h.channels[i], &h.channels[reading]
	margin := max(c.margin(), 2*h.grain.resolution, math.Sqrt(raw.moments.jitter)/4)
	switch source := views[i].source; {
	case source == lull:
		return 0.1 * (1 + c.usual.width())
	case h.grain.moves == 0:
		margin = math.Abs(raw.usual.low) / 2
	case source == departure:
		margin = max(margin, h.channels[max(i-1, 0)].usual.width()/10, 4*l.doubt)
	case c.drifts():
		margin = max(margin, 10*c.usual.width())
	}
	if !l.means.filled && h.seen.seconds >= day {
		margin *= 2 // the first weekend
	}
	return max(margin, 1e-9*math.Abs(raw.moments.mean))
}

func (h *habits) finding(i int, l *look) Finding {
	c, all := &h.channels[i], h.channels[reading].usual
	f := Finding{Kind: TimeOfDay, Value: c.level, Averaged: views[i].smoothing > 1, Low: c.usual.low, High: c.usual.high}
	switch views[i].source {
	case reading:
		f.Kind = Range
	case departure:
		if f.Value = l.means.low + c.level; c.level > c.usual.high {
			f.Value = l.means.high + c.level
		}
		if !f.Averaged {
			f.Value = l.value
		}
		f.Low, f.High = all.clamp(l.means.low+f.Low), all.clamp(l.means.high+f.High)
	case lull:
		f.Value, f.Averaged, f.Low, f.High = l.median, false, l.quiet.low, l.quiet.high
	}
	return f
}

func (h *habits) learn(l *look) {
	delay, fading := h.seen.delay(), h.seen.fading()
	for i, v := range views {
		c := &h.channels[i]
		if c.release(); l.judged[v.source] {
			c.learn(max(v.smoothing, delay), fading)
		} else if l.has(v.source) {
			c.learn(0, fading)
		}
	}
	h.day.learn(l.slot, l.value)
	h.quietDay.learn(l.slot, l.median)
	if h.seen.add(l.elapsed); l.means.filled {
		h.seenDay.add(l.elapsed)
	}
}

func (h *habits) code(c *state.Codec) {
	for i := range h.channels {
		h.channels[i].code(c)
	}
	h.day.code(c)
	h.quietDay.code(c)
	h.grain.code(c)
	h.seen.code(c)
	h.seenDay.code(c)
	h.incident.code(c)
}
