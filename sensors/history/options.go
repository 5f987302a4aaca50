package history

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// settings are Options, checked and with their defaults.
type settings struct {
	order      stamp.Order // zero to detect it
	unit       countUnit
	timeColumn string
	mark       byte // zero to detect it
	step       int64
	maxPayload int
	timeless   bool // the rows' times are not wanted, so an unreadable one is no fault
}

// A countUnit says what a time that is a plain number counts.
type countUnit int

const (
	unitUnknown countUnit = iota
	unitNanoseconds
	unitMicroseconds
	unitMilliseconds
	unitSeconds
	unitBySize // since 1970, in whichever of those gives a likely year
	unitExcelDays
)

func (o Options) parse() (settings, error) {
	s := settings{
		timeColumn: o.TimeColumn,
		step:       int64(cmp.Or(max(o.Step, 0), time.Minute)),
		maxPayload: cmp.Or(o.MaxPayload, 64<<10),
	}
	switch strings.ToLower(o.Decimal) {
	case "":
	case "point", "dot", ".":
		s.mark = '.'
	case "comma", ",":
		s.mark = ','
	default:
		return s, fmt.Errorf("--decimal %q is unknown; use point or comma", o.Decimal)
	}
	switch format := fold(o.TimeFormat); format {
	case "", "auto", "iso", "iso8601", "rfc3339":
	case "dayfirst":
		s.order = stamp.DayFirst
	case "monthfirst":
		s.order = stamp.MonthFirst
	case "yearfirst":
		s.order = stamp.YearFirst
	case "unix", "epoch", "%s":
		s.unit = unitBySize
	case "excel":
		s.unit = unitExcelDays
	default:
		s.unit = unitNamed(strings.TrimPrefix(strings.TrimPrefix(format, "unix"), "epoch"))
		if s.order = orderOfPattern(o.TimeFormat); s.order == 0 && s.unit == unitUnknown {
			return s, fmt.Errorf("--time-format %q is unknown; use dmy, mdy or ymd for dates, and s, ms, us, ns or excel for numbers", o.TimeFormat)
		}
	}
	return s, nil
}

func unitNamed(word string) countUnit {
	switch word {
	case "s", "sec", "secs", "seconds":
		return unitSeconds
	case "ms", "millis", "milliseconds":
		return unitMilliseconds
	case "us", "µs", "micros", "microseconds":
		return unitMicroseconds
	case "ns", "nanos", "nanoseconds":
		return unitNanoseconds
	}
	return unitUnknown
}

// orderOfPattern takes the order from dmy, DD/MM/YYYY, %d/%m/%Y or Go's 02/01/2006.
// Nothing else in a pattern is needed, since the rest of a date shows in its spelling.
func orderOfPattern(pattern string) stamp.Order {
	letters := strings.NewReplacer(
		"%F", "ymd", "%D", "mdy", "%e", "d", "%b", "m", "%B", "m", "%M", "", "%H", "", "%I", "", "%S", "", "%T", "",
		"%f", "", "%p", "", "%z", "", "%Z", "", "%a", "", "%A", "", "HH:mm", "", "hh:mm", "", "HH:MM", "", "hh:MM", "",
		"2006", "y", "06", "y", "January", "m", "Jan", "m", "Monday", "", "Mon", "", "15", "", "01", "m", "02", "d", "1", "m", "2", "d",
	).Replace(pattern)
	var order []byte
	for _, c := range []byte(strings.ToLower(letters)) {
		switch {
		case len(order) == 3 || c < 'a' || c > 'z' || strings.IndexByte(string(order), c) >= 0:
		case c == 'd' || c == 'm' || c == 'y':
			order = append(order, c)
		case c != 's':
			return 0
		}
	}
	switch string(order) {
	case "dmy":
		return stamp.DayFirst
	case "mdy":
		return stamp.MonthFirst
	case "ymd":
		return stamp.YearFirst
	}
	return 0
}

// year2000 is where made-up times start.
const year2000 = 946684800e9

// timeOfRow makes up a time for a row without one: a whole number of steps since 1970, from the year 2000 on.
func (s settings) timeOfRow(index int64) (int64, error) {
	const span = 149 * 365 * day
	if index >= span/s.step {
		return 0, fmt.Errorf("row %d has no time, and at one step of %v a row it would fall after the year 2149", index+1, time.Duration(s.step))
	}
	return (year2000/s.step + index) * s.step, nil
}
