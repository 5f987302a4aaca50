// Package stamp reads dates and times in their usual spellings without
// allocating, and places those that name no zone in one.
package stamp

import (
	"time"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// Times outside these years are refused, so that the difference of any two fits an int64.
const (
	firstYear, lastYear = 1900, 2149
	earliest, latest    = -2208988800e9, 5680281600e9
)

// InRange reports whether a time lies in the years 1900 to 2149.
func InRange(unixNano int64) bool { return unixNano >= earliest && unixNano < latest }

// An Order is a set of ways to arrange a date's three numbers.
type Order uint8

// The arrangements in use.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst
	AnyOrder = DayFirst | MonthFirst | YearFirst
)

// Written is a date, a time of day or both, before the order of its numbers is known.
type Written struct {
	HasDate, HasClock bool
	Zoned             bool
	Separator         byte // between the date's first two numbers

	parts, digits [3]int32
	count         int   // of parts
	namedMonth    int   // 1 + the index of the part that was a month's name
	clock         int64 // nanoseconds since midnight
	offset        int64 // nanoseconds east of UTC
	abbreviation  [5]byte
}

// Orders returns the arrangements in which w is a date.
func (w *Written) Orders() (valid Order) {
	for order := DayFirst; order <= YearFirst; order <<= 1 {
		if _, ok := w.Wall(order); ok {
			valid |= order
		}
	}
	return valid
}

// PlainOrder returns the one arrangement that w's spelling allows, or 0.
func (w *Written) PlainOrder() Order {
	switch {
	case w.digits[0] == 4:
		return YearFirst
	case w.namedMonth == 1:
		return MonthFirst
	case w.namedMonth == 2:
		return DayFirst
	}
	return 0
}

// Wall returns what the wall clock showed, in nanoseconds since it showed 1970.
// The order is a single one, and counts only where the spelling leaves a choice.
func (w *Written) Wall(order Order) (int64, bool) {
	if plain := w.PlainOrder(); plain != 0 && (order != YearFirst || w.namedMonth != 2 || w.digits[2] == 4) {
		order = plain
	}
	y, m, d := 2, 1, 0
	switch order {
	case MonthFirst:
		m, d = 0, 1
	case YearFirst:
		y, d = 0, 2
	case DayFirst:
	default:
		return 0, false
	}
	year, month, day := w.parts[y], w.parts[m], w.parts[d]
	if w.digits[y] == 2 {
		year = 1969 + (year+31)%100
	}
	if !w.HasDate || w.digits[d] > 2 || year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 || day > daysIn(year, month) {
		return 0, false
	}
	return int64(daysSince1970(year, month, day))*int64(24*time.Hour) + w.clock, true
}

// Clock returns the time of day in nanoseconds.
func (w *Written) Clock() int64 { return w.clock }

func daysIn(year, month int32) int32 {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int32([...]int8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1])
}

// daysSince1970 counts in years that start in March, which puts the leap day last.
func daysSince1970(year, month, day int32) int32 {
	if month < 3 {
		year, month = year-1, month+12
	}
	return 365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - 719469
}

// Epoch reads a count since 1970 whose size tells its unit: s, ms, µs or ns.
func Epoch(d number.Decimal) (int64, bool) {
	whole, _ := d.Scaled(0)
	power := 9
	for limit := int64(1e11); power > 0 && whole >= limit; limit *= 1000 {
		power -= 3
	}
	t, ok := d.Scaled(power)
	return t, ok && InRange(t)
}

// IsCompact reports whether text is a date and time in digits alone, such as
// 20060102150405. As counts since 1970 these lengths would be before 2002 or after 2149.
func IsCompact(text []byte) bool {
	var w Written
	if n := len(text); n != 8 && n != 12 && n != 14 || !w.Scan(text) || w.Separator != 0 {
		return false
	}
	_, ok := w.Wall(YearFirst)
	return ok
}

// OrderNear returns the order of a lone date: the only one that fits, else the
// only one that puts it within two days of now, else 0.
func (w *Written) OrderNear(now int64) Order {
	if plain := w.PlainOrder(); plain != 0 {
		return plain
	}
	dayFirst, dayFits := w.Wall(DayFirst)
	monthFirst, monthFits := w.Wall(MonthFirst)
	for order := DayFirst; order <= YearFirst; order <<= 1 {
		if t, ok := w.Wall(order); ok && t > now-2*day && t < now+2*day {
			return order
		}
	}
	switch {
	case dayFits && (!monthFits || dayFirst == monthFirst || w.Separator == '.'):
		return DayFirst
	case monthFits && !dayFits:
		return MonthFirst
	}
	return 0
}

// SetClock takes the time of day, and the zone if it names one, from another cell.
func (w *Written) SetClock(from *Written) {
	w.HasClock, w.clock = true, from.clock
	if from.Zoned || from.abbreviation[0] != 0 {
		w.Zoned, w.offset, w.abbreviation = from.Zoned, from.offset, from.abbreviation
	}
}
