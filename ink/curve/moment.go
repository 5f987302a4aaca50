package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A moment is what is expected of one time, whatever the distance to it.
type moment struct {
	time int64
	place
	usual
	ahead         []reading
	lift, novelty float64 // the committee's estimate of the target less short
}

// moments returns how many are kept: those ahead, the present, and those whose labels may still come.
func (o *Options) moments() int { return o.Steps + 1 + o.Late }

func momentBytes(o *Options) int64 { return 192 + 32*int64(len(o.Ahead)) }

func (o *Options) committeeInputs() int { return 6 + 3*len(o.Ahead) }

// blind reports whether there are inputs ahead, and none has a value.
func (m *moment) blind() bool {
	for _, r := range m.ahead {
		if !r.missing {
			return false
		}
	}
	return len(m.ahead) > 0
}

// appendInputs appends the committee's.
func (m *moment) appendInputs(x []float64) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * m.phase)
	x = append(x, m.short, m.long, m.departures[0], sin, cos, float64(m.weekend()))
	for _, r := range m.ahead {
		x = append(x, r.value, r.departure, r.smoothed)
	}
	return x
}

func (m *moment) code(c *state.Codec, slots int) {
	c.Int64(&m.time)
	c.Count(&m.hour, 23)
	c.Count(&m.slot, slots-1)
	c.Count(&m.weekday, 6)
	c.Float(&m.phase, &m.lift, &m.novelty)
	m.usual.code(c)
	for i := range m.ahead {
		m.ahead[i].code(c)
	}
}
