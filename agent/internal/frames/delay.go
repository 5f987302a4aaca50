package frames

import (
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/ring"
	"github.com/inkling-edge/inkling/sensors"
)

// delay holds a soft sensor's target readings back, to show in a replay what late labels would cost.
type delay struct {
	by       int64
	most     int
	readings ring.Ring[sensors.Reading]
}

func (d *delay) add(r sensors.Reading) {
	if d.readings.Full() && d.readings.Len() < d.most {
		d.readings.Grow(make([]sensors.Reading, max(d.readings.Len(), 64)))
	}
	*d.readings.Push() = r
}

// due returns when the oldest reading is to be delivered.
func (d *delay) due() int64 {
	if d.readings.Len() == 0 {
		return instant.Forever
	}
	return d.readings.At(0).Time + d.by
}

func (d *delay) next() sensors.Reading {
	r := *d.readings.At(0)
	d.readings.Pop()
	return r
}
