package history

import (
	"bytes"
	"math"

	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

const (
	maxColumns     = 16384
	maxQuotedLines = 32 // that one row may span
)

// A separator is the byte between cells, or one of the special values below.
type separator byte

const (
	noSeparator separator = '\n' // one column
	anySpace    separator = ' '  // runs of spaces and tabs
	wideSpace   separator = 0    // two spaces or more, so that a cell may hold one
)

func (s separator) isSpace() bool { return s == anySpace || s == wideSpace }

// index returns the end of the unquoted cell that line starts with.
func (s separator) index(line []byte) (end int) {
	switch s {
	case anySpace:
		end = bytes.IndexAny(line, " \t")
	case wideSpace:
		end = bytes.Index(line, []byte("  "))
	default:
		end = bytes.IndexByte(line, byte(s))
	}
	if end < 0 {
		return len(line)
	}
	return end
}

// A splitter cuts a file's lines into cells.
type splitter struct {
	text      *textfile.File
	separator separator
	line      []byte
	cells     [][]byte // trimmed and without their outer quotes

	// Parsing a plain number also finds the end of its cell, so columns known to hold them are parsed as they are cut.
	marks   []byte    // by column: the decimal mark, or 0 to leave the cell alone
	numbers []float64 // by column; NaN where the cell was not parsed
	parsed  int       // how many of them belong to the line in hand
}

// read splits the next line, or at least its first limit cells. A quoted cell may span lines,
// but a quote that is never closed properly swallows nothing.
func (s *splitter) read(limit int) (err error) {
	if s.line, err = s.text.Next(); err != nil {
		return err
	}
	if !s.separator.isSpace() && bytes.IndexByte(s.line, '"') < 0 {
		s.splitPlain(limit)
		return nil
	}
	open, _ := s.splitQuoted()
	if !open {
		return nil
	}
	for range maxQuotedLines {
		var more, broken bool
		if s.line, more = s.text.Extend(); !more {
			break
		}
		if open, broken = s.splitQuoted(); broken {
			break
		} else if !open {
			return nil
		}
	}
	s.line = s.text.Retreat()
	s.splitQuoted()
	return nil
}

func (s *splitter) splitPlain(limit int) {
	cells, line, sep := s.cells[:0], s.line, byte(s.separator)
	for column := 0; column < limit; column++ {
		end := 0
		if column < len(s.marks) && s.marks[column] != 0 {
			var d number.Decimal
			if d, end = number.Scan(line, s.marks[column]); end > 0 && (end == len(line) || line[end] == sep) {
				s.numbers[column], cells = d.Float(), append(cells, line[:end])
			} else {
				s.numbers[column], end = math.NaN(), 0
			}
		}
		if end == 0 {
			if end = bytes.IndexByte(line, sep); end < 0 {
				end = len(line)
			}
			cells = append(cells, number.Trim(line[:end]))
		}
		if end == len(line) {
			break
		}
		line = line[end+1:]
	}
	s.cells, s.parsed = cells, min(len(cells), len(s.marks))
}

// expectNumbers has a column parsed as it is cut. Without a mark, only whole numbers are.
func (s *splitter) expectNumbers(column int, mark byte) {
	for len(s.marks) <= column {
		s.marks, s.numbers = append(s.marks, 0), append(s.numbers, math.NaN())
	}
	if column >= 0 && mark != byte(s.separator) {
		s.marks[column] = max(mark, '\n')
	}
}

// number returns the value of a cell that was parsed as it was cut, or NaN.
func (s *splitter) number(column int) float64 {
	if uint(column) >= uint(s.parsed) {
		return math.NaN()
	}
	return s.numbers[column]
}

// splitQuoted reports a quote that is still open at the end, or closed in the middle of a cell.
// Such a cell is taken as it stands.
func (s *splitter) splitQuoted() (open, broken bool) {
	s.cells, s.parsed = s.cells[:0], 0
	line := s.line
	if s.separator.isSpace() {
		line = number.Trim(line)
	}
	for len(s.cells) < maxColumns {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.separator != '\t') {
			line = line[1:]
		}
		end := s.separator.index(line)
		cell := line[:end]
		if len(line) > 0 && line[0] == '"' && !open {
			closing := indexClosingQuote(line)
			after := closing + 1 + s.separator.index(line[closing+1:])
			switch {
			case closing < 0:
				open = true
			case len(number.Trim(line[closing+1:after])) > 0:
				broken = true
			default:
				cell, end = line[1:closing], after
			}
		}
		if s.cells = append(s.cells, number.Trim(cell)); end == len(line) {
			break
		}
		line = line[end+1:]
	}
	return open, broken
}

func indexClosingQuote(text []byte) int {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// isBlank reports whether the line holds nothing but separators, or is a code fence or DOS's end mark.
func (s *splitter) isBlank() bool {
	if len(s.cells[0]) > 0 {
		return s.cells[0][0] == 0x1a || bytes.HasPrefix(s.cells[0], []byte("```"))
	}
	return !bytes.ContainsFunc(s.line, func(r rune) bool { return r > ' ' && r != '"' && r != '\u00a0' && r != rune(s.separator) })
}

// cell returns an empty cell for a column that the row is too short for.
func (s *splitter) cell(column int) []byte {
	if uint(column) >= uint(len(s.cells)) {
		return nil
	}
	return s.cells[column]
}
