package history

import (
	"fmt"
	"math"
	"slices"
)

// A span is a closed range of times.
type span struct{ from, to int64 }

var always = span{math.MinInt64, math.MaxInt64}

// A survey is what a first look at a table's times found.
type survey struct {
	rises, falls int
	firstFall    int  // its line
	partial      bool // it saw only the start of a pipe

	read   int
	recent [5]int64
	body   span // of the running median, which a wild time or two cannot move
}

func (s *survey) add(t int64) {
	if last := s.recent[(s.read+4)%5]; s.read > 0 && t > last {
		s.rises++
	} else if s.read > 0 && t < last {
		s.falls++
	}
	s.recent[s.read%5] = t
	if s.read++; s.read < 5 {
		return
	}
	median := s.recent[(s.read+2)%5]
	if s.falls > 0 {
		sorted := s.recent
		slices.Sort(sorted[:])
		median = sorted[2]
	}
	if s.read == 5 {
		s.body = span{median, median}
	}
	s.body = span{min(s.body.from, median), max(s.body.to, median)}
}

// disordered reports whether rows go back in time so often that it is the table's nature.
func (s *survey) disordered() bool { return 10*s.falls > s.rises }

func (s *survey) needsSorting() bool { return s.falls > 0 && !s.partial }

const wildTime = "rows skipped for a time far from all others"

// wildGap is how far from all others a row must be to count as wild although it is in order.
const wildGap = 10 * 365 * day

// plausible returns the times that are not wild.
func (s *survey) plausible(keyed bool) span {
	if keyed || s.partial || s.read < 5 {
		return always
	}
	margin := wildGap
	if s.falls > 0 && s.rises > 0 {
		margin = min(max(s.body.to-s.body.from, 30*day), wildGap)
	}
	return span{s.body.from - margin, s.body.to + margin}
}

// surveyTimes reads all the times of a file. Of a pipe it reads only the start, unless that shows that it must be sorted.
func (t *table) surveyTimes(times series, keyed bool) (s survey, err error) {
	if !t.times.exists() {
		t.log.note("no column holds a time, so rows are one step apart")
		return s, nil
	}
	var rows int
	var firstUnreadable string
	err = t.lookAhead(t.times.cellsNeeded, func(n int) bool {
		if now, ok := t.times.read(&t.splitter, &times); ok {
			if s.add(now); s.falls == 1 && s.firstFall == 0 {
				s.firstFall = t.text.Line()
			}
		} else if firstUnreadable == "" {
			firstUnreadable = describeCell(t.times.written(&t.splitter), t.text.Line())
		}
		rows = n
		s.partial = n == sampleRows && t.text.IsPipe() && (keyed || !s.disordered())
		return !s.partial
	})
	switch {
	case err != nil:
		return s, err
	case rows == 0:
		return s, errNoRows
	case 2*s.read < rows && t.settings.order == 0 || s.read == 0:
		return s, fmt.Errorf("%d of %d rows have no readable time: %s; write times as 2024-12-31 23:59:00, or see --time-format and --time-column",
			rows-s.read, rows, firstUnreadable)
	case s.needsSorting() && s.rises >= s.falls && !keyed:
		t.log.note("it was sorted; rows that are earlier than the one above them: %d, first on line %d", s.falls, s.firstFall)
	}
	return s, nil
}
