package curve

import "github.com/inkling-edge/inkling/ink/state"

// A trend is how the target has lately stood beside one expectation of it.
type trend struct {
	miss, hours, day         float64 // the last one, and their means over 3 and 24 hours
	product, square, typical float64 // miss × expected and expected², over 3 hours, and the latter over a week
}

func (t *trend) add(o *Options, y, expected float64) {
	t.miss = y - expected
	hours := o.rate(3)
	t.hours += hours * (t.miss - t.hours)
	t.day += o.rate(24) * (t.miss - t.day)
	t.product += hours * (t.miss*expected - t.product)
	t.square += hours * (expected*expected - t.square)
	t.typical += o.rate(7*24) * (expected*expected - t.typical)
}

// appendFeatures appends what t says of a later time, whose expectation is given. A cloud takes a share, and not an amount.
func (t *trend) appendFeatures(x []float64, expected, weight float64) []float64 {
	relative := 0.0
	if scale := t.square + 0.1*t.typical; scale > 0 {
		relative = max(-3, min(t.product/scale, 3))
	}
	return append(x, weight*t.miss, weight*t.hours, weight*t.day, weight*relative*expected)
}

func (t *trend) code(c *state.Codec) {
	c.Float(&t.miss, &t.hours, &t.day, &t.product, &t.square, &t.typical)
}

// recent is what the target's last value said.
type recent struct {
	time                      int64 // or none
	value, change, sinceDaily float64
	profile, committee        trend
}

func (r *recent) add(o *Options, m *moment, y float64) {
	if r.change = 0; r.time == m.time-int64(o.Every) {
		r.change = y - m.long - r.profile.miss
	}
	r.time, r.value, r.sinceDaily = m.time, y, y-m.yesterday
	r.profile.add(o, y, m.long)
	r.committee.add(o, y, m.short+m.lift)
}

func (r *recent) code(c *state.Codec) {
	c.Int64(&r.time)
	c.Float(&r.value, &r.change, &r.sinceDaily)
	r.profile.code(c)
	r.committee.code(c)
}
