package history

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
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
	return best, nil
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

func fitLayout(rows []sampleRow, sep separator, wanted []string) layout {
	if len(rows) == 0 {
		return layout{score: -1}
	}
	s := usualShape(rows)
	l := layout{separator: sep, headless: true}
	typed := slices.ContainsFunc(s.kinds, func(k cellKind) bool { return k != textCell })
	start, best := 0, 0.0
	for i, r := range rows {
		if s.isData(r) && (i+1 == len(rows) || s.isData(rows[i+1])) {
			break
		}
		candidate := layout{separator: sep, sample: rows[i+1:]}
		if s.isData(r) || !candidate.takeHeader(r.cells, s) {
			continue
		}
		if score := headerScore(r, candidate.header, s, wanted); l.headless || score > best || score == best && typed {
			l, start, best = candidate, i+1, score
		}
	}
	for ; start < len(rows) && typed && !s.isData(rows[start]); start++ { // a title, or units below the header
		if agree, clash := s.compare(rows[start]); !l.headless && (agree > 0 || clash == 0 && !rows[start].comment) {
			break
		}
	}
	for i := 0; l.headless && i < s.width; i++ {
		l.header = append(l.header, strconv.Itoa(i+1))
	}
	if l.sample = rows[start:]; start < len(rows) {
		l.firstLine = rows[start].line
	}
	l.score = l.rate(s)
	return l
}

// takeHeader reports whether cells can name the columns of the sample.
func (l *layout) takeHeader(cells []string, s shape) bool {
	l.header = l.align(cells)
	for column := 1; l.separator.isSpace() && column < s.width && len(l.header) < s.width; column++ {
		if s.kinds[column-1] == timeCell && mostly(sampleColumn(l.sample, column), continuesTime) {
			l.unnamed = append(l.unnamed, column)
			l.header = l.align(cells)
		}
	}
	if len(l.header) == s.width-1 && s.filled == s.width && l.hasRowNames(s) {
		l.unnamed = []int{0}
		l.header = l.align(cells)
	}
	return len(l.header) >= s.filled && (!l.separator.isSpace() || len(l.header) == s.width)
}

// continuesTime spots the pieces into which spaces cut "2024-01-02 3:04 PM".
func continuesTime(cell []byte) bool {
	var w stamp.Written
	return w.Scan(cell) && !w.HasDate || len(cell) > 1 && (!number.IsDigit(cell[0]) && w.Scan(append([]byte("1970-01-01 1:00 "), cell...))) && kindOf(cell) != numberCell
}

// hasRowNames tells a first column without a name from rows that a decimal comma has cut in two.
func (l *layout) hasRowNames(s shape) bool {
	if s.kinds[0] == timeCell {
		return !slices.ContainsFunc(l.header, isTimeName)
	}
	previous, counting, quoted := -1, len(l.header) > 1, true
	for _, r := range l.sample {
		n, err := strconv.Atoi(r.cells[0])
		previous, counting, quoted = n, counting && err == nil && n > previous && n < 1e8, quoted && r.quoted
	}
	return counting || quoted
}

// align turns a header's cells into one name for each column.
func (l *layout) align(cells []string) []string {
	names := slices.Clone(cells)
	if first := strings.TrimSpace(strings.TrimLeft(names[0], "#")); first != "" {
		names[0] = first
	} else if l.separator.isSpace() {
		names = names[1:]
	}
	for _, column := range l.unnamed {
		names = slices.Insert(names, min(column, len(names)), "")
	}
	return names
}

// headerScore prefers the line of names to titles, group names and units around it.
func headerScore(r sampleRow, names []string, s shape, wanted []string) (score float64) {
	for _, name := range wanted {
		if findName(names, name) != nil {
			score += 4
		}
	}
	if slices.ContainsFunc(names, isTimeName) {
		score += 2
	}
	seen := map[string]bool{}
	for i, cell := range r.cells {
		if r.kinds[i] == textCell && !seen[cell] && !looksLikeUnit(cell) {
			score += 3 / float64(max(s.width, len(r.cells)))
		}
		seen[cell] = true
	}
	if r.comment {
		score -= 0.5
	}
	return score
}

func looksLikeUnit(cell string) bool {
	_, unit := number.CutUnit([]byte("0" + western(cell)))
	return unit != 0 || cell == "s" || strings.ContainsAny(cell[:1], "([")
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
	case l.headless:
		return score
	case l.separator == noSeparator:
		return score + 0.25
	case l.separator == anySpace:
		return score + 0.75 // it finds numbers in any prose
	}
	return score + 1
}
