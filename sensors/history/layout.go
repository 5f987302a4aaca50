package history

import (
	"errors"
	"fmt"
	"slices"

	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// A layout is how a table is cut into named columns.
type layout struct {
	separator separator
	header    []string // in the file's own encoding; "1", "2" and so on if the file has none
	headless  bool
	unnamed   []int // columns for which the header has no cell, as for R's row names
	firstLine int   // of the data
	sample    []sampleRow
	score     float64
	fault     error // a reason to refuse the file if this layout fits it best
}

// detectLayout tries each separator and keeps the one under which the header
// fits the rows and most cells are values. The wanted names help to spot the header.
func detectLayout(text *textfile.File, wanted []string) (layout, error) {
	lines, err := readSample(text, noSeparator)
	if err != nil {
		return layout{}, err
	}
	if len(lines) == 0 {
		return layout{}, errors.New("the file is empty")
	}
	best := layout{score: -1}
	for _, sep := range [...]separator{'\t', ';', '|', ',', wideSpace, anySpace, noSeparator} {
		if best.score >= 1+sep.bonus()+familiarBonus {
			break // it cannot win, and nor can those after it
		}
		rows := lines
		if sep != noSeparator {
			if !slices.ContainsFunc(lines, func(r sampleRow) bool { return sep.index([]byte(r.cells[0])) < len(r.cells[0]) }) {
				continue
			}
			if rows, err = readSample(text, sep); err != nil {
				return layout{}, err
			}
		}
		if l := fitLayout(rows, sep, wanted); l.score > best.score {
			best = l
		}
	}
	return best, best.fault
}

// A shape is what a table's usual row looks like.
type shape struct {
	width, filled int
	kinds         []cellKind // numberCell, timeCell or else textCell
}

func usualShape(rows []sampleRow) shape {
	if valued := slices.DeleteFunc(slices.Clone(rows), func(r sampleRow) bool { return !r.hasValue() }); len(valued) > 0 {
		rows = valued
	}
	var s shape
	votes := map[int]int{}
	for i, r := range rows {
		if votes[len(r.cells)] += i + 1; votes[len(r.cells)] >= votes[s.width] { // later rows are less likely to be a preamble
			s.width = len(r.cells)
		}
	}
	counts := make([][textCell + 1]int, s.width)
	for i, r := range rows {
		for column := 0; len(r.cells) == s.width && column < s.width; column++ {
			counts[column][r.kinds[column]] += i + 1
		}
	}
	for column, count := range counts {
		kind := textCell
		if count[timeCell] > max(count[textCell], count[numberCell]) {
			kind = timeCell
		} else if count[numberCell] > count[textCell] {
			kind = numberCell
		}
		if s.kinds = append(s.kinds, kind); 2*count[emptyCell] < votes[s.width] {
			s.filled = column + 1
		}
	}
	return s
}

// compare counts the row's cells that are of their column's kind, and those that cannot be.
func (s shape) compare(r sampleRow) (agree, clash int) {
	for i, kind := range r.kinds[:min(len(r.kinds), s.width)] {
		switch {
		case s.kinds[i] == textCell || kind == emptyCell || kind == wordCell:
		case kind == s.kinds[i]:
			agree++
		case s.kinds[i] == timeCell:
			clash += s.width
		default:
			clash++
		}
	}
	return agree, clash
}

func (s shape) isData(r sampleRow) bool {
	agree, clash := s.compare(r)
	return agree > clash && !r.comment
}

// hasTime is true of a row of data even if its values are spoilt.
func (s shape) hasTime(r sampleRow) bool {
	column := slices.Index(s.kinds, timeCell)
	return column >= 0 && column < len(r.kinds) && r.kinds[column] == timeCell
}

func (s shape) isAllText() bool {
	return !slices.Contains(s.kinds, numberCell) && !slices.Contains(s.kinds, timeCell)
}

// familiarBonus is for a header that names the time or a wanted column.
const familiarBonus = 0.5

func fitLayout(rows []sampleRow, sep separator, wanted []string) layout {
	if len(rows) == 0 {
		return layout{score: -1}
	}
	s := usualShape(rows)
	l := findHeader(rows, sep, s, wanted)
	// What comes before the first value is a title, or units below the header.
	for len(l.sample) > 0 && !s.isAllText() && !s.isData(l.sample[0]) {
		if agree, clash := s.compare(l.sample[0]); !l.headless && !l.sample[0].comment && (agree > 0 || clash == 0) {
			break
		}
		if r := l.sample[0]; l.headless && !r.comment && r.filled > 1 && !r.hasValue() {
			l.fault = fmt.Errorf("line %d has %d names, but the rows have %d cells; "+
				"if numbers have decimal commas, save the file with semicolons between cells", r.line, r.filled, s.filled)
		}
		l.sample = l.sample[1:]
	}
	if len(l.sample) > 0 {
		l.firstLine = l.sample[0].line
	}
	l.score = l.rate(s)
	isWanted := func(name string) bool { return findName(l.header, name) != nil }
	if !l.headless && l.score >= 0 && (slices.ContainsFunc(l.header, isTimeName) || slices.ContainsFunc(wanted, isWanted)) {
		l.score += familiarBonus
	}
	for _, skipped := range rows[:len(rows)-len(l.sample)] {
		if s.isData(skipped) || s.hasTime(skipped) {
			l.score -= 1 / float64(len(rows))
		}
	}
	return l
}

// rate is the share of the sample's cells that are values, plus a bonus for a header.
func (l *layout) rate(s shape) float64 {
	if s.width < 2 && l.separator != noSeparator {
		return -1
	}
	values, cells := 0, 0
	for _, r := range l.sample {
		for _, kind := range r.kinds {
			if kind != emptyCell && !r.comment {
				cells++
				if kind != textCell && r.filled <= len(l.header) {
					values++
				}
			}
		}
	}
	score := float64(values) / float64(max(cells, 1))
	switch {
	case l.fault != nil:
		return score + 0.5
	case l.headless:
		return score
	}
	return score + l.separator.bonus()
}

// bonus is what a header that fits counts for. Spaces find numbers in any prose, and one column fits anything.
func (s separator) bonus() float64 {
	switch s {
	case noSeparator:
		return 0.25
	case anySpace:
		return 0.75
	}
	return 1
}
