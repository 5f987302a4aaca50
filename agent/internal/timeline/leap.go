package timeline

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A leap is the readings of one instant, stamped far ahead and waiting for the next stamp to agree.
type leap []sensors.Reading

// hold sets readings aside, one for each sensor in use.
func (l *leap) hold(at int64, readings []sensors.Reading, s *sources) {
	for _, r := range slices.Backward(readings) {
		same := func(kept sensors.Reading) bool { return kept.Sensor == r.Sensor }
		if s.used(r) && !slices.ContainsFunc(*l, same) {
			r.Time = at
			*l = append(*l, r)
		}
	}
}

// release empties l, and returns what it held until the next hold.
func (l *leap) release() []sensors.Reading {
	held := *l
	*l = held[:0]
	return held
}

func (l *leap) code(c *state.Codec, s *sources) {
	n := len(*l)
	c.Count(&n, math.MaxInt32)
	for i := 0; i < n && c.Err() == nil; i++ {
		var r sensors.Reading
		var name string
		if !c.Loading() {
			r = (*l)[i]
			name = s.bySensor[r.Sensor].Name
		}
		c.String(&name)
		instant.Code(c, &r.Time)
		if c.Optional(&r.Value); c.Version() > 1 {
			c.Optional(&r.Rise)
			c.Int64((*int64)(&r.Span))
		}
		if j := slices.IndexFunc(s.all, func(s source) bool { return s.Name == name }); c.Loading() && j >= 0 {
			r.Sensor = s.all[j].Index
			l.hold(r.Time, []sensors.Reading{r}, s)
		}
	}
}
