package history

import (
	"bytes"
	"unicode/utf8"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// A numeral is a number as a spreadsheet may print it: 1.234,5 or (12.5) or −3 °C.
type numeral struct {
	room     [64]byte
	length   int // of the text in room: digits, points, commas and an exponent
	negative bool
	unit     number.Unit
	mark     byte // the decimal mark that its spelling implies; 0 if none
	doubt    byte // the one mark in a spelling such as 1.234, which may also group thousands
}

func isNumeral(cell []byte) bool {
	var n numeral
	return n.scan(cell)
}

// unwrap removes what guards a cell from a spreadsheet: ="12", '12 or '12'.
func unwrap(cell []byte) []byte {
	if len(cell) > 0 && (cell[0] == '=' || cell[0] == '\'') {
		return bytes.Trim(cell, `="'`)
	}
	return cell
}

func (n *numeral) scan(cell []byte) bool {
	var decoded [3 * len(n.room)]byte
	if *n = (numeral{}); len(cell) > len(n.room) {
		return false
	}
	if _, size := number.Scan(cell, '.'); size == len(cell) && size > 0 { // the usual case needs no cleaning
		n.negative = cell[0] == '-'
		n.length = copy(n.room[:], bytes.TrimLeft(cell, "+-"))
		return n.findMark()
	}
	text := number.Trim(sensors.AppendWestern(decoded[:0], unwrap(cell)))
	text, n.unit = number.CutUnit(text)
	const currencies = "€$£ \u00a0"
	text = bytes.Trim(n.cutSign(bytes.Trim(text, currencies)), currencies)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch text, r = text[size:], halfWidth(r); r {
		case ' ', '\u00a0', '\u2009', '\u202f', '\'', '’':
			r = ' '
		case '−':
			r = '-'
		}
		if r >= utf8.RuneSelf {
			return false
		}
		n.room[n.length] = byte(r)
		n.length++
	}
	if !n.findMark() {
		return false
	}
	_, ok := n.value('.', 0)
	return ok
}

func (n *numeral) cutSign(text []byte) []byte {
	if last := len(text) - 1; last > 0 && text[0] == '(' && text[last] == ')' {
		n.negative = true
		return text[1:last]
	}
	for _, minus := range [...]string{"-", "−", "–", "－"} {
		rest, ok := bytes.CutPrefix(text, []byte(minus))
		if !ok {
			rest, ok = bytes.CutSuffix(text, []byte(minus))
		}
		if n.negative = ok; ok {
			return rest
		}
	}
	return bytes.TrimPrefix(text, []byte("+"))
}

// findMark checks that digits are grouped in threes (or India's twos before a three), and finds the decimal mark.
func (n *numeral) findMark() bool {
	text := n.room[:n.length]
	if end := bytes.IndexAny(text, "eE"); end >= 0 {
		text = text[:end]
	}
	last := bytes.LastIndexAny(text, "., ")
	if len(text) == 0 || text[0] == '-' || text[0] == '+' {
		return false
	} else if last < 0 {
		return true
	}
	first := bytes.IndexAny(text, "., ")
	grouper, whole := text[first], text
	couldGroup := first >= 1 && first <= 3 && text[0] != '0' && len(text) == n.length
	switch {
	case first == last && grouper != ' ':
		if n.mark = grouper; couldGroup && len(text)-last == 4 {
			n.mark, n.doubt = 0, grouper
		}
		return true
	case text[last] != grouper:
		n.mark, whole = text[last], text[:last]
	case grouper != ' ':
		n.mark = '.' + ',' - grouper
	}
	for rest := whole[first:]; len(rest) > 0; {
		size := 4
		if len(rest) > 4 && rest[3] == grouper && grouper == ',' {
			size = 3
		}
		if len(rest) < size || rest[0] != grouper || bytes.ContainsAny(rest[1:size], "., ") {
			return false
		}
		rest = rest[size:]
	}
	return couldGroup && n.mark != ' '
}

// value reads the numeral, times a power of ten. The mark counts only where the spelling is in doubt.
func (n *numeral) value(mark byte, power int) (float64, bool) {
	if n.doubt == 0 {
		mark = n.mark
	}
	var plain [len(n.room)]byte
	text := plain[:0]
	for _, c := range n.room[:n.length] {
		if c == mark && c != 0 {
			text = append(text, '.')
		} else if c != '.' && c != ',' && c != ' ' {
			text = append(text, c)
		}
	}
	d, length := number.Scan(text, '.')
	d.Exponent, d.Negative = d.Exponent+power, d.Negative != n.negative
	return d.Float(), length > 0 && length == len(text)
}
