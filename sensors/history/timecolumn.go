package history

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// A timeFinder judges a table's columns by their names and their first cells.
type timeFinder struct {
	names   []string
	cells   [][]string // of a span, its start
	links   []string   // between the ends of a column's spans, if it has them
	wanted  []string
	ranked  []int // the columns that may be the time, likeliest first
	chosen  bool  // by the user
	log     *warnings
	setting settings
}

func findTime(l layout, wanted []string, s settings, log *warnings) (timeReader, error) {
	if s.timeColumn == "none" {
		return timeReader{}, nil
	}
	f := timeFinder{names: l.header, wanted: wanted, log: log, setting: s, chosen: s.timeColumn != ""}
	for column := range l.header {
		link, cells := startsOfSpans(sampleColumn(l.sample, column))
		f.cells, f.links, f.ranked = append(f.cells, cells), append(f.links, link), append(f.ranked, column)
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
	r := f.find()
	if !r.exists() && s.timeless {
		return r, nil
	} else if !r.exists() {
		return r, f.explainNone()
	}
	if r.pieces = l.separator.isSpace() && slices.Contains(l.unnamed, r.keyColumn()+1); r.pieces {
		r.clock = slices.DeleteFunc(slices.Clone(l.unnamed), func(column int) bool { return column <= r.keyColumn() })
	}
	for _, column := range slices.Concat(r.date, r.clock) {
		r.link = cmp.Or(r.link, f.links[column])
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

// written reports whether most of a column's cells are dates or times of day that pass a test.
func (f *timeFinder) written(column int, test func(*stamp.Written) bool) bool {
	compact := f.isCompact(column)
	return mostly(f.cells[column], func(cell []byte) bool {
		var w stamp.Written
		cell = []byte(western(string(unwrap(cell))))
		return w.Scan(cell) && test(&w) && (compact || !isNumeral(cell))
	})
}

// isCompact spots dates in digits alone. 2024010215 is also a count of seconds, but counts do not all spell dates.
func (f *timeFinder) isCompact(column int) bool {
	if !f.chosen && timeRank(f.names[column]) == 0 { // nothing but the cells say so, so all must
		t, _ := tallyOf(f.cells[column])
		isOther := func(cell string) bool { return !stamp.IsCompact([]byte(cell)) }
		return t.steady && !f.isSensor(column) && !slices.ContainsFunc(f.cells[column], isOther)
	}
	return mostly(f.cells[column], stamp.IsCompact) ||
		!slices.ContainsFunc(f.cells[column], func(cell string) bool { return len(cell) != 10 || !stamp.IsCompact([]byte(cell+"00")) })
}

func (f *timeFinder) find() (r timeReader) {
	full, date := f.findDates()
	count, unit := f.findCount()
	switch parts := f.named(nil, "year yr yyyy yy jahr", "month mo mm monat", "day dy dd tag"); {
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
	mayBeVersion := func(cell []byte) bool { return len(cell) <= len("10.10.12") && bytes.Contains(cell, []byte(".")) }
	isDay := func(c int) bool {
		return f.written(c, isDate) && (!mostly(f.cells[c], mayBeVersion) || f.chosen || c == 0 || f.varies(c) || timeRank(f.names[c]) > 0)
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

// named returns columns, not yet taken, that have one name from each list in turn, as far as there are any.
func (f *timeFinder) named(taken []int, lists ...string) (columns []int) {
	for i, names := range lists {
		for column, name := range f.names {
			if len(columns) == i && !slices.Contains(taken, column) && slices.Contains(strings.Fields(names), fold(name)) {
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// findClock finds the time of day that goes with r's date, or that stands alone.
func (f *timeFinder) findClock(r *timeReader) {
	isClock := func(w *stamp.Written) bool { return !w.HasDate }
	column := -1
	if len(r.date) > 0 {
		column = f.findClockBeside(r.date, isClock)
	} else if f.first(func(c int) bool { return isTimeName(f.names[c]) && !f.written(c, isClock) }) < 0 { // or a date would be lost
		column = f.first(func(c int) bool { return f.written(c, isClock) && (f.chosen || c == 0 || timeRank(f.names[c]) > 0) })
	}
	if column >= 0 {
		r.clock = []int{column}
		r.digits, r.fraction = clockDigits(f.cells[column]), isDayFraction(f.cells[column])
	} else if len(r.date) > 0 {
		r.clock = f.named(r.date, "hour hr hh stunde", "minute min mi mn mm", "second sec ss")
	}
}

// findClockBeside goes by name, and by content only if the dates repeat: a daily table's sunrise is not its time.
func (f *timeFinder) findClockBeside(date []int, isClock func(*stamp.Written) bool) int {
	days := f.cells[date[len(date)-1]]
	repeats := len(slices.Compact(slices.Clone(days))) < len(days)
	byContent := -1
	for column, name := range f.names {
		switch {
		case slices.Contains(date, column) || len(f.cells[column]) == 0:
		case f.isClockName(column) && isTimeName(name):
			return column
		case byContent < 0 && f.written(column, isClock) && (repeats || timeRank(name) > 0 || len(words(name)) == 0):
			byContent = column
		}
	}
	return byContent
}

func (f *timeFinder) isSensor(column int) bool {
	return slices.ContainsFunc(f.wanted, func(name string) bool { return slices.Equal(findName(f.names, name), []int{column}) })
}

// explainNone refuses to number the rows of a table that claims to have times.
func (f *timeFinder) explainNone() error {
	column := f.first(func(c int) bool {
		isClock := f.written(c, func(w *stamp.Written) bool { return !w.HasDate })
		return f.chosen || isTimeName(f.names[c]) && !f.isSensor(c) && !isClock
	})
	if column < 0 {
		return nil
	}
	example := append(f.cells[column], "")[0]
	return fmt.Errorf("column %q holds %q, which is not a time that can be read; write times as 2024-12-31 23:59:00, "+
		"give the unit of a number with --time-format, or use --time-column with another name or none", western(f.names[column]), excerpt([]byte(example)))
}
