package history

import (
	"slices"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// A tally describes a column of numbers that may count time.
type tally struct {
	typical float64
	step    float64 // on average
	steady  bool    // nearly every step is in one direction
}

func tallyOf(cells []string) (t tally, ok bool) {
	var values []float64
	var rises, falls int
	for _, cell := range cells {
		count, ok := number.ParseEither(unwrap([]byte(cell)))
		if !ok {
			continue
		}
		value := count.Float()
		if n := len(values); n > 0 && value > values[n-1] {
			rises++
		} else if n > 0 && value < values[n-1] {
			falls++
		}
		values = append(values, value)
	}
	if 2*len(values) <= len(cells) {
		return t, false
	}
	slices.Sort(values)
	last := len(values) - 1
	return tally{values[last/2], (values[last] - values[0]) / float64(last), max(rises, falls) > 10*min(rises, falls)}, true
}

// seconds takes the typical value as a count since 1970, in the unit that its size suggests.
func (t tally) seconds() float64 {
	seconds := t.typical
	for i := 0; i < 3 && seconds >= 1e11; i++ {
		seconds /= 1000
	}
	return seconds
}

// findCount returns the likeliest column of numbers that count time, and their unit.
func (f *timeFinder) findCount() (column int, unit countUnit) {
	for _, test := range [...]func(column int) bool{
		f.countsFrom1970,
		func(c int) bool { return f.countUnit(c) == unitExcelDays && !f.isClockName(c) },
		func(int) bool { return true },
	} {
		if column = f.first(func(c int) bool { return f.countUnit(c) != unitUnknown && test(c) }); column >= 0 {
			return column, f.countUnit(column)
		}
	}
	return -1, unitUnknown
}

func (f *timeFinder) countsFrom1970(column int) bool {
	t, _ := tallyOf(f.cells[column])
	return t.seconds() > 1e8 && !f.isCompact(column)
}

// countUnit returns what a column of numbers counts, if it is a time.
func (f *timeFinder) countUnit(column int) countUnit {
	t, ok := tallyOf(f.cells[column])
	if !ok || !f.chosen && f.isSensor(column) {
		return unitUnknown
	}
	name := f.names[column]
	parts := words(name)
	stated, last := unitUnknown, ""
	if len(parts) > 0 {
		last = parts[len(parts)-1]
		stated = unitNamed(last)
	}
	isUnitAlone := len(parts) == 1 && len(last) > 4 && stated != unitUnknown // "seconds" or "millis"
	if !f.chosen && !isTimeName(name) && !(isUnitAlone && t.steady) {
		if (timeRank(name) > 0 || t.steady) && t.seconds() > 9e8 && t.seconds() < 2.5e9 { // 1998 to 2049
			return unitBySize
		}
		return unitUnknown
	}
	switch {
	case f.setting.unit != unitUnknown:
		return f.setting.unit
	case stated != unitUnknown:
		return stated
	case t.seconds() > 1e8:
		return unitBySize
	case t.typical > 32874 && t.typical < 73050 && (t.step < 1 || strings.HasPrefix(fold(name), "dat")): // 1990 to 2099
		return unitExcelDays
	case t.steady || f.chosen || len(f.cells[column]) == 1:
		return unitSeconds
	}
	return unitUnknown
}

// noteUnit owns up to a guess.
func (f *timeFinder) noteUnit(column int, unit countUnit) {
	name := western(f.names[column])
	switch stated := slices.ContainsFunc(words(name), func(word string) bool { return unitNamed(word) != unitUnknown }); {
	case f.setting.unit != unitUnknown || stated:
	case unit == unitBySize && timeRank(name) == 0 && !f.chosen:
		f.log.note("the numbers in column %q were read as Unix times; if they are not, use --time-column", name)
	case unit == unitSeconds:
		f.log.note("the numbers in column %q were read as seconds; if they are not, use --time-format ms or --time-column none", name)
	case unit == unitExcelDays:
		f.log.note("the numbers in column %q were read as a spreadsheet's days; if they are seconds, use --time-format s", name)
	}
}

// clockDigits returns 4 for times of day such as 30 and 1800, 6 if they have seconds, and else 0.
func clockDigits(cells []string) (digits int) {
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		switch {
		case err != nil:
		case len(cell) > 4:
			return 6
		case n > 24 || len(cell) > 2:
			digits = 4
		}
	}
	return digits
}

// isDayFraction tells a spreadsheet's 0.0208 from 0.30, which is half past midnight.
func isDayFraction(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 4 }) && mostly(cells, func(cell []byte) bool {
		share, ok := number.ParseEither(cell)
		return ok && share.Float() < 1
	})
}
