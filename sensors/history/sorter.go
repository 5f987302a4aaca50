package history

import (
	"cmp"
	"container/heap"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// A sorter holds this many records at once, in 512 KiB, and shares as much among its runs to merge them.
const runRecords = 16384

// A record is one reading, or a row without any if sensor is negative.
type record struct {
	time, position int64
	value          float64
	sensor         int32
}

const recordBytes = 28

func (a record) compare(b record) int {
	if a.time != b.time {
		return cmp.Compare(a.time, b.time)
	}
	return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.sensor, b.sensor))
}

// A sorter orders any number of rows by time: it writes sorted runs to a spool and then merges them.
type sorter struct {
	byInstant bool // join the rows that share a time
	limit     int  // of the readings in such a row

	pending      []record
	encoded      []byte
	spool        textfile.Spool
	runs         runs
	total, given int64
	row          []sensors.Reading
}

// add takes a row. Rows of the same time come out by position.
func (s *sorter) add(r row, position int64) error {
	if len(s.pending)+len(r.readings) >= runRecords {
		if err := s.writeRun(); err != nil {
			return err
		}
	}
	if len(s.pending) >= runRecords/16 {
		s.pending = slices.Grow(s.pending, max(runRecords-len(s.pending), 0)) // in one step, to leave no garbage
	}
	if len(r.readings) == 0 {
		s.pending = append(s.pending, record{r.time, position, 0, -1})
	}
	for _, reading := range r.readings {
		s.pending = append(s.pending, record{reading.Time, position, reading.Value, int32(reading.Sensor)})
	}
	return nil
}

func (s *sorter) writeRun() error {
	slices.SortFunc(s.pending, record.compare)
	start := s.spool.Size()
	s.encoded = slices.Grow(s.encoded[:0], len(s.pending)*recordBytes)
	for _, r := range s.pending {
		for _, field := range [...]uint64{uint64(r.time), uint64(r.position), math.Float64bits(r.value)} {
			s.encoded = binary.LittleEndian.AppendUint64(s.encoded, field)
		}
		s.encoded = binary.LittleEndian.AppendUint32(s.encoded, uint32(r.sensor))
	}
	if _, err := s.spool.Write(s.encoded); err != nil || len(s.pending) == 0 {
		return err
	}
	s.runs = append(s.runs, &run{at: start, end: s.spool.Size()})
	s.total, s.pending = s.total+int64(len(s.pending)), s.pending[:0]
	return nil
}

// finish turns from taking rows to giving them.
func (s *sorter) finish() error {
	if err := s.writeRun(); err != nil {
		return err
	}
	s.pending, s.encoded = nil, nil
	for _, r := range s.runs {
		r.buffer = make([]byte, min(max(runRecords/len(s.runs), 4), 1024)*recordBytes)
		if _, err := r.advance(&s.spool); err != nil {
			return err
		}
	}
	heap.Init(&s.runs)
	return nil
}

func (s *sorter) progress() float64 { return float64(s.given) / float64(max(s.total, 1)) }

func (s *sorter) next() (row, error) {
	if len(s.runs) == 0 {
		return row{}, io.EOF
	}
	first := s.runs[0].head
	for s.row = s.row[:0]; len(s.runs) > 0 && len(s.row) < s.limit; s.given++ {
		r := s.runs[0].head
		if r.time != first.time || r.position != first.position && !s.byInstant {
			break
		}
		if r.sensor >= 0 {
			s.row = append(s.row, sensors.Reading{Sensor: int(r.sensor), Time: r.time, Value: r.value, Stamped: true})
		}
		if more, err := s.runs[0].advance(&s.spool); err != nil {
			return row{}, err
		} else if more {
			heap.Fix(&s.runs, 0)
		} else {
			heap.Pop(&s.runs)
		}
	}
	return row{time: first.time, readings: s.row}, nil
}

// A run is a sorted stretch of the spool.
type run struct {
	head           record
	at, end        int64
	buffer, unread []byte
}

func (r *run) advance(spool *textfile.Spool) (more bool, err error) {
	if len(r.unread) == 0 {
		if r.at == r.end {
			return false, nil
		}
		r.unread = r.buffer[:min(int64(len(r.buffer)), r.end-r.at)]
		if _, err := spool.ReadAt(r.unread, r.at); err != nil {
			return false, err
		}
		r.at += int64(len(r.unread))
	}
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(r.unread[8*i:]) }
	r.head = record{int64(word(0)), int64(word(1)), math.Float64frombits(word(2)), int32(binary.LittleEndian.Uint32(r.unread[24:]))}
	r.unread = r.unread[recordBytes:]
	return true, nil
}

// runs is a heap by their first records.
type runs []*run

func (h runs) Len() int           { return len(h) }
func (h runs) Less(i, j int) bool { return h[i].head.compare(h[j].head) < 0 }
func (h runs) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runs) Push(r any)        { *h = append(*h, r.(*run)) }

func (h *runs) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
