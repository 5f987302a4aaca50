package history

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

var orderFlags = [...]string{"dmy", "mdy", "ymd"} // by the position of the order's bit

// dateEvidence is what the dates read so far say about each order.
type dateEvidence struct {
	orders [3]struct {
		misfits           int // dates that only other orders can read
		firstMisfit       string
		last              int64
		travelled         float64 // in days, from each date to the next
		shortest, longest int64   // step, of those that moved
	}
	dates      int
	separator  byte
	firstDoubt string // a date that reads differently with the day or the month first
}

func (e *dateEvidence) add(w *stamp.Written, where func() string) {
	if w.PlainOrder() != 0 || w.Orders() == 0 {
		return
	}
	for i := range e.orders {
		o := &e.orders[i]
		wall, ok := w.Wall(1 << i)
		if !ok {
			if o.misfits++; o.misfits == 1 {
				o.firstMisfit = where()
			}
			continue
		}
		if e.dates > o.misfits {
			o.travelled += math.Abs(float64(wall/day - o.last/day))
			if step := max(wall-o.last, o.last-wall); step > 0 {
				o.shortest, o.longest = min(cmp.Or(o.shortest, step), step), max(o.longest, step)
			}
		}
		o.last = wall
	}
	if e.dates++; e.firstDoubt == "" && e.orders[0].last != e.orders[1].last {
		e.firstDoubt = where()
	}
	e.separator = w.Separator
}

// candidates returns the orders that are still possible. A few misfits among many are typing errors.
func (e *dateEvidence) candidates() (left stamp.Order) {
	dmy, mdy, ymd := &e.orders[0], &e.orders[1], &e.orders[2]
	fewest := min(dmy.misfits, mdy.misfits, ymd.misfits)
	for i, o := range e.orders {
		if o.misfits == fewest {
			left |= 1 << i
		}
	}
	if fewest > 0 && min(dmy.misfits, mdy.misfits) == fewest && 20*fewest > max(dmy.misfits, mdy.misfits) {
		return 0
	}
	if left&stamp.YearFirst != 0 && left != stamp.YearFirst {
		// 24/03/05 fits both ends, but the wrong reading makes each new day a new year.
		other := e.orders[bits.TrailingZeros8(uint8(left))].travelled
		if 100*ymd.travelled < other {
			return stamp.YearFirst
		} else if ymd.travelled > other || e.separator != '-' {
			left &^= stamp.YearFirst
		}
	}
	// Few write month.day.year, but they give themselves away: read day first, each midnight leaps a month.
	leaps := dmy.longest/10 > max(mdy.longest, dmy.shortest) && left&stamp.MonthFirst != 0
	switch {
	case left&stamp.DayFirst == 0:
	case e.firstDoubt == "" || e.separator == '.' && !leaps:
		left &^= stamp.MonthFirst
	case e.separator == '.' && mdy.longest/3 <= mdy.shortest:
		left &^= stamp.DayFirst
	}
	return left
}

// guessed reports whether every date could have its day or its month first, and they would differ.
func (e *dateEvidence) guessed() bool {
	return e.firstDoubt != "" && e.orders[0].misfits == e.orders[1].misfits
}

// settleDateOrder reads as far ahead as it takes to tell days from months.
func (t *table) settleDateOrder() error {
	if len(t.times.date) == 0 || t.times.unit != unitUnknown {
		return nil
	}
	var e dateEvidence
	where := func() string { return fmt.Sprintf("line %d has %q", t.text.Line(), t.times.written(&t.splitter)) }
	err := t.lookAhead(t.times.cellsNeeded, func(rows int) bool {
		var w stamp.Written
		if t.times.scan(&t.splitter, &w) {
			e.add(&w, where)
		}
		settled := t.times.order != 0 || e.firstDoubt != "" && bits.OnesCount8(uint8(e.candidates())) == 1 && !e.guessed()
		return rows < sampleRows || e.dates > 0 && !(settled && t.text.IsPipe())
	})
	if err != nil || e.dates == 0 {
		return err
	}
	left := e.candidates()
	if given := t.times.order; given != 0 {
		if i := bits.TrailingZeros8(uint8(given)); left != 0 && left&given == 0 && e.orders[i].misfits > 0 {
			return fmt.Errorf("%s, which is not a date in the order %s; try --time-format %s",
				e.orders[i].firstMisfit, orderFlags[i], orderFlags[bits.TrailingZeros8(uint8(left))])
		}
		return nil
	}
	switch t.times.order = left; left {
	case stamp.DayFirst, stamp.MonthFirst, stamp.YearFirst:
		if e.guessed() && left != stamp.YearFirst && e.orders[0].travelled >= e.orders[1].travelled {
			t.log.note("%s, which was read in the order %s; --time-format dmy or mdy overrides that", e.firstDoubt, orderFlags[left>>1])
		}
		return nil
	case 0:
		return fmt.Errorf("the dates are in mixed orders: %s, but %s; mend the file, or keep one kind with --time-format dmy or mdy",
			e.orders[1].firstMisfit, e.orders[0].firstMisfit)
	case stamp.DayFirst | stamp.MonthFirst:
		return fmt.Errorf("the dates are ambiguous: %s, and no row shows whether the day or the month comes first; "+
			"say which with --time-format dmy or --time-format mdy", e.firstDoubt)
	}
	return fmt.Errorf("the dates are ambiguous: no row shows which of their numbers is the year, the month and the day; " +
		"say which with --time-format dmy, mdy or ymd")
}
