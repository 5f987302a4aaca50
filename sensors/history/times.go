package history

import (
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

const day = int64(24 * time.Hour)

// A timeReader takes a row's time from its cells. With no columns, rows have none.
type timeReader struct {
	date     []int  // one column, which may hold the time of day too; or year, month and day
	clock    []int  // one column; or hour, minute and second; or the pieces of "3:04 PM"
	pieces   bool   // the clock's cells are such pieces
	digits   int    // if not 0, the clock is a number of this many, such as 0030, perhaps without its first zeros
	fraction bool   // the clock is a fraction of a day
	link     string // between the two ends of a span, of which the start is taken
	unit     countUnit
	order    stamp.Order
	zone     *time.Location // named by the header; nil if not

	scratch []byte
}

// A series is the times of one sensor or table, whose order matters in reading them.
type series struct {
	stamp.Clock
	days, lastClock int64 // for times of day without a date
	rows            int64 // for rows without a time
}

func (r *timeReader) exists() bool { return len(r.date)+len(r.clock) > 0 }

// keyColumn returns the first column of the time, or -1.
func (r *timeReader) keyColumn() int {
	if len(r.date) > 0 {
		return r.date[0]
	} else if len(r.clock) > 0 {
		return r.clock[0]
	}
	return -1
}

func (r *timeReader) uses(column int) bool {
	return slices.Contains(r.date, column) || slices.Contains(r.clock, column)
}

// cellsNeeded returns how many of a row's first cells hold its time.
func (r *timeReader) cellsNeeded() (n int) {
	for _, columns := range [...][]int{r.date, r.clock} {
		for _, column := range columns {
			n = max(n, column+1)
		}
	}
	return max(n, 1)
}

// follow finds the time's columns again under a new header.
func (r *timeReader) follow(old, names []string) {
	for _, columns := range [...][]int{r.date, r.clock} {
		for i, column := range columns {
			if column < len(old) && old[column] != "" && slices.Contains(names, old[column]) && !slices.Equal(old, names) {
				columns[i] = slices.Index(names, old[column])
			}
		}
	}
}

// join returns the columns' cells as one text, valid until the next call.
func (r *timeReader) join(row *splitter, columns []int, between byte) []byte {
	r.scratch = r.scratch[:0]
	for i, column := range columns {
		if i > 0 {
			r.scratch = append(r.scratch, between)
		}
		start, _ := cutSpan(unwrap(row.cell(column)), r.link)
		r.scratch = sensors.AppendWestern(r.scratch, start)
	}
	return r.scratch
}

// scan reads a time that is not a plain number.
func (r *timeReader) scan(row *splitter, w *stamp.Written) bool {
	if len(r.date) > 0 && !(len(r.date) == 1 && r.link == "" && w.Scan(row.cell(r.date[0])) || w.Scan(r.join(row, r.date, '-'))) {
		return false
	}
	if len(r.clock) == 0 {
		return true
	}
	var clock stamp.Written
	ok := r.scanClock(row, &clock)
	w.SetClock(&clock)
	return ok
}

func (r *timeReader) scanClock(row *splitter, w *stamp.Written) bool {
	between := byte(':')
	if r.pieces {
		between = ' '
	}
	text := r.join(row, r.clock, between)
	if r.fraction {
		share, ok := number.ParseEither(text)
		clock := time.Unix(int64(math.Round(min(math.Abs(share.Float()), 1)*86400)), 0).UTC()
		return ok && share.Float() < 1 && w.ScanClock(clock.AppendFormat(text[:0], time.TimeOnly))
	}
	for len(text) > 0 && len(text) < r.digits {
		text = slices.Insert(text, 0, '0')
	}
	if r.scratch = text; r.digits > 0 && len(text) != r.digits {
		return false
	}
	return w.ScanClock(text) || w.Scan(text) && w.HasClock // a spreadsheet may put a dummy date before it
}

func (r *timeReader) read(row *splitter, s *series) (int64, bool) {
	if r.unit != unitUnknown {
		return r.readCount(row, s)
	}
	var w stamp.Written
	if !r.scan(row, &w) {
		return 0, false
	}
	if len(r.date) > 0 {
		return s.Place(&w, r.order, 0)
	}
	if w.Clock() < s.lastClock-day/2 {
		s.days++
	}
	s.lastClock = w.Clock()
	t := year2000 + s.days*day + w.Clock()
	return t, stamp.InRange(t)
}

func (r *timeReader) readCount(row *splitter, s *series) (int64, bool) {
	cell := unwrap(row.cell(r.date[0]))
	count, ok := number.ParseEither(cell)
	switch {
	case !ok:
		return 0, false
	case r.unit == unitBySize:
		return stamp.Epoch(count)
	case r.unit != unitExcelDays:
		t, ok := count.Scaled(3 * int(r.unit-unitNanoseconds))
		return t, ok && stamp.InRange(t)
	}
	// Spreadsheets count local days from the end of 1899, and print too few digits for less than a second.
	seconds := math.Round((count.Float() - 25569) * 86400)
	var clock stamp.Written
	if math.Abs(seconds) > 6e9 || !stamp.InRange(int64(seconds)*1e9) || len(r.clock) > 0 && !r.scanClock(row, &clock) {
		return 0, false
	}
	return s.PlaceWall(int64(seconds)*1e9+clock.Clock(), 0), true
}

// written returns the row's time as it stands, for a message.
func (r *timeReader) written(row *splitter) []byte {
	return r.join(row, slices.Concat(r.date, r.clock), ' ')
}
