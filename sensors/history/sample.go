package history

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// A table's layout is judged from its start: this many rows, or fewer if they are long.
const (
	sampleRows  = 256
	sampleBytes = 128 << 10
)

type cellKind uint8

const (
	emptyCell cellKind = iota
	numberCell
	timeCell
	wordCell // "on", "unavailable" and the like
	textCell
)

func kindOf(cell []byte) cellKind {
	if _, ok := number.Parse(cell, '.'); ok {
		return numberCell
	}
	var w stamp.Written
	_, isState := number.State(cell)
	switch {
	case len(cell) == 0:
		return emptyCell
	case isState || number.IsUnavailable(cell):
		return wordCell
	case w.Scan(cell) && (!w.HasDate || w.Orders() != 0 && (w.Separator != 0 || w.HasClock && !isNumeral(cell))):
		return timeCell
	case isNumeral(cell):
		return numberCell
	}
	return textCell
}

// A sampleRow is one of a file's first rows that is not blank.
type sampleRow struct {
	line    int
	cells   []string
	kinds   []cellKind
	filled  int // cells, without the empty ones at the end
	quoted  bool
	comment bool
}

func (r sampleRow) hasValue() bool {
	return !r.comment && (slices.Contains(r.kinds, numberCell) || slices.Contains(r.kinds, timeCell))
}

// repeatsHeader spots where a second table starts, whose columns may differ.
func (r sampleRow) repeatsHeader(above []sampleRow) bool {
	if r.hasValue() || r.comment || len(r.cells) == 1 {
		return false
	}
	column := slices.IndexFunc(r.cells, isTimeName)
	first := slices.IndexFunc(above, func(a sampleRow) bool {
		return column >= 0 && !a.hasValue() && slices.Contains(a.cells, r.cells[column])
	})
	return first >= 0 && slices.ContainsFunc(above[first:], sampleRow.hasValue)
}

func readSample(text *textfile.File, sep separator) (rows []sampleRow, err error) {
	if err := text.Rewind(); err != nil {
		return nil, err
	}
	s := splitter{text: text, separator: sep}
	for size := 0; len(rows) < sampleRows && (size < sampleBytes || len(rows) < 4); {
		if err := s.read(maxColumns); err == io.EOF {
			break
		} else if err == textfile.ErrLongLine && text.Line() == 1 {
			return nil, errors.New("it is not a table: its first line is longer than 1 MiB")
		} else if err == textfile.ErrLongLine || err == nil && s.isBlank() {
			continue
		} else if err != nil {
			return nil, err
		}
		row := sampleRow{line: text.Line(), cells: s.texts(), quoted: s.line[0] == '"', comment: isComment(s.line)}
		for i, cell := range s.cells {
			if row.kinds = append(row.kinds, kindOf(cell)); len(cell) > 0 {
				row.filled = i + 1
			}
		}
		if row.repeatsHeader(rows) {
			break
		}
		rows, size = append(rows, row), size+len(s.line)
	}
	return rows, nil
}

// isComment spares a row that starts with a spreadsheet's error, such as #N/A.
func isComment(line []byte) bool {
	if len(line) == 0 || line[0] != '#' {
		return bytes.HasPrefix(line, []byte("//"))
	}
	if end := bytes.IndexAny(line, ",;\t |"); end >= 0 {
		line = line[:end]
	}
	return !number.IsUnavailable(line)
}

func (s *splitter) texts() []string {
	texts := make([]string, len(s.cells))
	for i, cell := range s.cells {
		texts[i] = strings.ReplaceAll(string(cell), `""`, `"`)
	}
	return texts
}

// sampleColumn returns the cells of one column that are not empty or "unavailable".
func sampleColumn(rows []sampleRow, column int) (cells []string) {
	for _, r := range rows {
		if column < len(r.cells) && !r.comment && !number.IsUnavailable([]byte(r.cells[column])) {
			cells = append(cells, r.cells[column])
		}
	}
	return cells
}

// mostly reports whether more than half of the cells pass a test.
func mostly(cells []string, test func([]byte) bool) bool {
	passed := 0
	for i, cell := range cells {
		if test([]byte(cell)) {
			passed++
		}
		if 2*passed > len(cells) || 2*(i+1-passed) >= len(cells) {
			break
		}
	}
	return 2*passed > len(cells)
}
