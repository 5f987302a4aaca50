package history

import (
	"io"
	"slices"
	"sort"

	"github.com/inkling-edge/inkling/sensors"
)

const (
	beyond   = int64(25 * 3600e9) // past the horizon, for the reading that an interpolation ends on
	mostHeld = 1 << 18            // rows
)

// A lookahead reads a table ahead of the row in hand, and sets the readings of its ahead columns aside.
type lookahead struct {
	stream
	decoder  *sensors.Decoder
	specs    []sensors.Spec
	by       int64
	held     []row
	upcoming [][]sensors.Reading // by sensor
	given    [2]int64            // the times of the last two rows
	err      error               // that ended the stream
}

func newLookahead(rows stream, d *sensors.Decoder, by int64) *lookahead {
	specs := d.Specs()
	return &lookahead{
		stream: rows, decoder: d, specs: specs, by: by + beyond,
		upcoming: make([][]sensors.Reading, len(specs)), given: [...]int64{always.from, always.from},
	}
}

func (l *lookahead) next() (row, error) {
	for l.err == nil && (len(l.held) < 2 || len(l.held) < mostHeld && l.held[len(l.held)-1].time-l.held[0].time < l.by) {
		var next row
		if next, l.err = l.stream.next(); l.err == nil {
			l.hold(next)
		}
	}
	if len(l.held) == 0 || l.err != nil && l.err != io.EOF {
		return row{}, l.err
	}
	first := l.held[0]
	l.held, l.given = l.held[1:], [...]int64{l.given[1], first.time}
	return first, nil
}

func (l *lookahead) hold(r row) {
	r.readings = slices.DeleteFunc(slices.Clone(r.readings), func(reading sensors.Reading) bool {
		if !l.specs[reading.Sensor].Ahead {
			return false
		}
		kept := l.upcoming[reading.Sensor]
		for len(kept) > 2 && kept[2].Time < l.given[0] || len(kept) > 2*mostHeld {
			kept = kept[1:]
		}
		if (len(kept) == 0 || reading.Time > kept[len(kept)-1].Time) && l.decoder.Clean(&reading) {
			l.upcoming[reading.Sensor] = append(kept, reading)
		}
		return true
	})
	l.held = append(l.held, r)
}

// Upcoming returns a sensor's first reading after a time, from the tables that are read ahead. See [Options].
func (r *Reader) Upcoming(sensor int, after int64) (first sensors.Reading, ok bool) {
	for _, in := range r.inputs {
		if l, reads := in.rows.(*lookahead); reads {
			kept := l.upcoming[sensor]
			if i := sort.Search(len(kept), func(i int) bool { return kept[i].Time > after }); i < len(kept) && (!ok || kept[i].Time < first.Time) {
				first, ok = kept[i], true
			}
		}
	}
	return first, ok
}
