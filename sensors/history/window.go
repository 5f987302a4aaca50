package history

import (
	"io"
	"slices"
)

// windowRows is how far from its place a row of a pipe may be.
const windowRows = 32

// A window puts the rows of a pipe in order without waiting for its end. A row
// that is too far out of place is dropped, so that it holds back no other.
type window struct {
	source stream
	log    *warnings
	line   func() int

	waiting []*waitingRow // in time order
	spare   []*waitingRow
	ended   bool
	last    int64 // the time of the last row given
	late    int   // how many rows in a row were before it
	closed  int   // how many of the waiting rows came before time went back for good
}

type waitingRow struct {
	row
	line, overtaken int
}

func newWindow(source stream, log *warnings, line func() int) *window {
	w := &window{source: source, log: log, line: line, last: always.from}
	for range windowRows + 1 {
		w.spare = append(w.spare, new(waitingRow))
	}
	return w
}

func (w *window) progress() float64 { return w.source.progress() }

func (w *window) next() (row, error) {
	for !w.ended && len(w.waiting) < windowRows {
		next, err := w.source.next()
		if w.ended = err == io.EOF; err == nil {
			w.insert(next)
		} else if !w.ended {
			return row{}, err
		}
	}
	for len(w.waiting) > 0 {
		first := w.waiting[0]
		w.waiting, w.spare = slices.Delete(w.waiting, 0, 1), append(w.spare, first)
		if w.closed > 0 {
			w.closed--
			return first.row, nil
		} else if !w.isWildEnd(first.time) {
			w.last = first.time
			return first.row, nil
		}
		w.log.count(wildTime, first.line, nil)
	}
	return row{}, io.EOF
}

// isWildEnd spots a wild time that order alone does not give away, because it is among the first or the last.
func (w *window) isWildEnd(t int64) bool {
	if w.last == always.from {
		return len(w.waiting) > 2 && w.waiting[2].time-t > wildGap
	}
	return w.ended && len(w.waiting) < 2 && t-w.last > wildGap
}

const outOfOrder = "rows skipped for being far out of time order (a file, unlike a pipe, is sorted)"

func (w *window) insert(next row) {
	if next.time < w.last {
		if w.late++; w.late < windowRows {
			w.log.count(outOfOrder, w.line(), nil)
			return
		}
		w.log.count("places where time goes back for good (a file, unlike a pipe, is sorted)", w.line(), nil)
		w.last, w.closed = always.from, len(w.waiting)
	}
	w.late = 0
	r := w.spare[len(w.spare)-1]
	w.spare = w.spare[:len(w.spare)-1]
	*r = waitingRow{row: row{time: next.time, readings: append(r.readings[:0], next.readings...)}, line: w.line()}
	at := len(w.waiting)
	for ; at > w.closed && w.waiting[at-1].time > next.time; at-- {
		w.waiting[at-1].overtaken++
	}
	w.waiting = slices.Insert(w.waiting, at, r)
	for n := len(w.waiting) - 1; w.waiting[n].overtaken >= windowRows; n-- {
		w.log.count(outOfOrder, w.waiting[n].line, nil)
		w.waiting, w.spare = w.waiting[:n], append(w.spare, w.waiting[n])
	}
}
