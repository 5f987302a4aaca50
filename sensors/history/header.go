package history

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// maxTitles bounds the search for the header where no values show that the data has begun.
const maxTitles = 16

// findHeader picks the likeliest of the lines above the data; of equals, the nearest to it.
func findHeader(rows []sampleRow, sep separator, s shape, wanted []string) layout {
	best, bestScore := layout{separator: sep, headless: true, sample: rows}, math.Inf(-1)
	for i := range s.width {
		best.header = append(best.header, strconv.Itoa(i+1))
	}
	for i, r := range rows {
		if s.isData(r) && (i+1 == len(rows) || s.isData(rows[i+1])) || s.isAllText() && i == maxTitles {
			break
		}
		l := layout{separator: sep, sample: rows[i+1:]}
		if s.isData(r) || s.hasTime(r) || !l.takeHeader(r, s) {
			continue
		}
		if score := headerScore(r, l.header, s, wanted); score > bestScore || score == bestScore && !s.isAllText() {
			best, bestScore = l, score
		}
	}
	return best
}

// takeHeader reports whether a row can name the columns of the sample.
func (l *layout) takeHeader(r sampleRow, s shape) bool {
	l.header = l.align(r.cells)
	for column := 1; l.separator.isSpace() && column < s.width && len(l.header) < s.width; column++ {
		inTime := s.kinds[column-1] == timeCell || slices.Contains(l.unnamed, column-1)
		if inTime && mostly(sampleColumn(l.sample, column), continuesTime) {
			l.unnamed = append(l.unnamed, column)
			l.header = l.align(r.cells)
		}
	}
	// If the rows end in a separator and the header does not, that alone explains the missing name.
	short := len(l.header) == s.width-1 && (r.filled < s.filled || l.namesTimeEarly(s))
	if short && l.hasRowNames(s) {
		l.unnamed = []int{0}
		l.header = l.align(r.cells)
	}
	return len(l.header) >= s.filled && (!l.separator.isSpace() || len(l.header) == s.width)
}

// continuesTime spots the pieces into which spaces cut "2024-01-02 3:04 PM +0100".
func continuesTime(cell []byte) bool {
	var w stamp.Written
	if w.Scan(cell) {
		return !w.HasDate
	}
	return (kindOf(cell) == textCell || len(cell) == 5 && cell[1] == '0') && w.Scan(append([]byte("1970-01-01 1:00 "), cell...))
}

// namesTimeEarly reports whether the header names the time one column before the rows have it.
func (l *layout) namesTimeEarly(s shape) bool {
	column := slices.Index(s.kinds, timeCell)
	return column > 0 && slices.IndexFunc(l.header, isTimeName) == column-1
}

// hasRowNames tells a first column without a name from rows that a decimal comma has cut in two.
func (l *layout) hasRowNames(s shape) bool {
	if s.kinds[0] == timeCell {
		return !slices.ContainsFunc(l.header, isTimeName)
	}
	previous, counting, quoted := -1.0, len(l.header) > 1, true
	for _, r := range l.sample {
		if s.isData(r) {
			n, ok := number.Parse([]byte(r.cells[0]), '.')
			counting = counting && ok && n > previous && n < 1e8 && n == math.Trunc(n)
			previous, quoted = n, quoted && r.quoted
		}
	}
	return counting || quoted || l.namesTimeEarly(s)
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
	return unit != (number.Unit{}) || cell == "s" || strings.ContainsAny(cell[:1], "([")
}
