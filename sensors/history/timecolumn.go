package history

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// timeNames are folded, and the likeliest come first.
var timeNames = []string{
	"time", "timestamp", "datetime", "lastchanged", "lastupdated", "ts", "epoch", "unix", "unixtime", "date",
	"zeit", "zeitstempel", "uhrzeit", "datum", "tijd", "heure", "horodatage", "fecha", "hora", "ora",
}

// timeRank is 0 for a name that does not speak of time, 1 if one of its words does, and more if all of it does.
func timeRank(name string) int {
	parts := slices.DeleteFunc(words(name), func(word string) bool {
		return word == "utc" || word == "gmt" || word == "local" || unitNamed(word) != unitUnknown
	})
	if i := slices.Index(timeNames, strings.Join(parts, "")); i >= 0 {
		return 1 + len(timeNames) - i
	}
	if slices.ContainsFunc(parts, func(word string) bool { return slices.Contains(timeNames, word) }) {
		return 1
	}
	return 0
}

func isTimeName(name string) bool { return timeRank(name) > 1 }

// A timeFinder judges a table's columns by their names and their first cells.
type timeFinder struct {
	names   []string
	cells   [][]string
	ranked  []int // the columns that may be the time, likeliest first
	chosen  bool  // by the user
	log     *warnings
	setting settings
}

func findTime(l layout, wanted []string, s settings, log *warnings) (timeReader, error) {
	if s.timeColumn == "none" {
		return timeReader{}, nil
	}
	f := timeFinder{names: l.header, log: log, setting: s, chosen: s.timeColumn != ""}
	for column := range l.header {
		f.cells, f.ranked = append(f.cells, sampleColumn(l.sample, column)), append(f.ranked, column)
	}
	ranks := make([]int, len(l.header))
	for column, name := range l.header {
		if ranks[column] = 2 * timeRank(name); f.varies(column) {
			ranks[column] += 3 // above a constant "Export time", but never above a plain name
		}
	}
	slices.SortStableFunc(f.ranked, func(a, b int) int { return ranks[b] - ranks[a] })
	if f.chosen {
		if f.ranked = findName(l.header, s.timeColumn); f.ranked == nil {
			return timeReader{}, fmt.Errorf("--time-column %q is not among %s", s.timeColumn, list(l.header, strconv.Quote))
		}
	}
	r := f.find(wanted)
	if !r.exists() && s.timeless {
		return r, nil
	} else if !r.exists() {
		return r, f.explainNone(wanted)
	}
	if r.pieces = l.separator.isSpace() && slices.Contains(l.unnamed, r.keyColumn()+1); r.pieces {
		r.clock = slices.DeleteFunc(slices.Clone(l.unnamed), func(column int) bool { return column <= r.keyColumn() })
	}
	r.order = cmp.Or(s.order, orderInName(l.header[r.keyColumn()]))
	r.zone = zoneInName(l.header[r.keyColumn()])
	if r.zone == nil && len(r.clock) > 0 {
		r.zone = zoneInName(l.header[r.clock[0]])
	}
	return r, nil
}

func (f *timeFinder) varies(column int) bool {
	return slices.ContainsFunc(f.cells[column], func(cell string) bool { return cell != f.cells[column][0] })
}

// first returns the likeliest column that passes a test, or -1.
func (f *timeFinder) first(test func(column int) bool) int {
	if i := slices.IndexFunc(f.ranked, test); i >= 0 {
		return f.ranked[i]
	}
	return -1
}

func (f *timeFinder) written(column int, test func(*stamp.Written) bool) bool {
	return mostly(f.cells[column], func(cell []byte) bool {
		var w stamp.Written
		cell = []byte(western(string(unwrap(cell))))
		return w.Scan(cell) && test(&w) && (!isNumeral(cell) || stamp.IsCompact(cell) && (f.chosen || timeRank(f.names[column]) > 0))
	})
}

func (f *timeFinder) find(wanted []string) (r timeReader) {
	full, date := f.findDates()
	count, unit := f.findCount(wanted)
	switch parts := f.named("year yr yyyy jahr", "month mo mm monat", "day dy dd tag"); {
	case count >= 0 && f.countsFrom1970(count) && isTimeName(f.names[count]) && (full < 0 || !isTimeName(f.names[full])):
		return timeReader{date: []int{count}, unit: unit}
	case full >= 0 && (date == full || date < 0 || f.isFullTime(full, date)):
		return timeReader{date: []int{full}}
	case date >= 0:
		r.date = []int{date}
	case len(parts) == 3 && !f.chosen:
		r.date = parts
	case count >= 0:
		r.date, r.unit = []int{count}, unit
		if f.noteUnit(count, unit); unit != unitExcelDays {
			return r
		}
	}
	f.findClock(&r)
	return r
}

// findDates returns the likeliest column of dates with times of day, and the likeliest of any dates.
func (f *timeFinder) findDates() (full, date int) {
	isDate := func(w *stamp.Written) bool { return w.Orders() != 0 }
	isFull := func(w *stamp.Written) bool { return isDate(w) && w.HasClock && (w.Clock() != 0 || w.Zoned) }
	isDay := func(c int) bool { // and not a version number such as 1.10.12
		return f.written(c, isDate) && (f.chosen || c == 0 || f.varies(c) || timeRank(f.names[c]) > 0)
	}
	if date = f.first(func(c int) bool { return isDay(c) && !f.isClockName(c) }); date < 0 {
		date = f.first(isDay)
	}
	return f.first(func(c int) bool { return f.written(c, isFull) }), date
}

// isFullTime is false for a time of day that a spreadsheet has given a dummy date, beside the real one.
func (f *timeFinder) isFullTime(full, date int) bool {
	hasDummyDate := func(w *stamp.Written) bool {
		t, ok := w.Wall(stamp.YearFirst)
		return ok && t < day
	}
	return !f.written(full, hasDummyDate) && (f.varies(full) || !f.varies(date))
}

// isClockName spots the name that, beside a date, heads the time of day.
func (f *timeFinder) isClockName(column int) bool {
	parts := words(f.names[column])
	return slices.ContainsFunc(parts, func(word string) bool {
		return slices.Contains([]string{"time", "zeit", "uhrzeit", "tijd", "heure", "hora", "ora", "hhmm"}, word)
	}) && !slices.Contains(parts, "date")
}

// named returns the columns that have one name from each list in turn, as far as there are any.
func (f *timeFinder) named(lists ...string) (columns []int) {
	for _, names := range lists {
		column := slices.IndexFunc(f.names, func(name string) bool { return slices.Contains(strings.Fields(names), fold(name)) })
		if column < 0 {
			break
		}
		columns = append(columns, column)
	}
	return columns
}

func (f *timeFinder) findClock(r *timeReader) {
	if f.chosen && len(r.date) > 0 { // the user names the date, and its clock is still found
		f.ranked = f.ranked[:0]
		for column := range f.names {
			f.ranked = append(f.ranked, column)
		}
	}
	isClock := func(w *stamp.Written) bool { return !w.HasDate }
	column := f.first(func(c int) bool {
		if len(r.date) == 0 {
			return f.written(c, isClock) && (f.chosen || c == 0 || timeRank(f.names[c]) > 0)
		}
		return !r.uses(c) && (f.written(c, isClock) || f.isClockName(c) && isTimeName(f.names[c]) && len(f.cells[c]) > 0)
	})
	if column >= 0 {
		r.clock = []int{column}
		r.digits, r.fraction = clockDigits(f.cells[column]), isDayFraction(f.cells[column])
	} else if len(r.date) > 0 {
		r.clock = f.named("hour hr hh stunde", "minute min mi mn", "second sec ss")
	}
}

func (f *timeFinder) isSensor(column int, wanted []string) bool {
	return slices.ContainsFunc(wanted, func(name string) bool { return slices.Equal(findName(f.names, name), []int{column}) })
}

// explainNone refuses to number the rows of a table that claims to have times.
func (f *timeFinder) explainNone(wanted []string) error {
	column := f.first(func(c int) bool {
		return f.chosen || isTimeName(f.names[c]) && !f.isSensor(c, wanted)
	})
	if column < 0 {
		return nil
	}
	example := append(f.cells[column], "")[0]
	return fmt.Errorf("column %q holds %q, which is not a time that can be read; write times as 2024-12-31 23:59:00, "+
		"give the unit of a number with --time-format, or use --time-column with another name or none", western(f.names[column]), excerpt([]byte(example)))
}

// orderInName reads a hint such as "Date (dd/mm/yyyy)".
func orderInName(name string) stamp.Order {
	for _, part := range strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune(" ()[]", r) }) {
		if strings.Contains(part, "dd") && strings.Contains(part, "yy") {
			return orderOfPattern(part)
		}
	}
	return 0
}

// zoneInName reads a hint such as "time_utc" or "Date Time, GMT+01:00".
func zoneInName(name string) *time.Location {
	for _, base := range [...]string{"utc", "gmt"} {
		if !slices.Contains(words(name), base) {
			continue
		}
		_, after, _ := strings.Cut(strings.ToLower(name), base)
		var w stamp.Written
		if w.Scan([]byte("1970-01-01 00:00 Z" + strings.Trim(after, " )]"))) {
			t, _ := new(stamp.Clock).Place(&w, stamp.YearFirst, 0)
			return time.FixedZone("", int(-t/1e9))
		}
		return time.UTC
	}
	return nil
}
