package history

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"io"
	"slices"

	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// Of the series that no sensor wants, a table whose times run across keeps this much, to have names to offer.
const acrossSpareBytes = 4 << 20

// turn rewrites a table whose times run across its header as one whose times run down, and leaves any other alone.
// No line is over 1 MiB, so that bounds each series.
func (in *input) turn(wanted []string) error {
	s, labels, err := findAcross(in.text)
	if labels == 0 || err != nil {
		return err
	}
	series, names, spare := [][]string{s.texts()[labels:]}, []string{"time"}, 0
	for len(series) <= maxPivotColumns+len(wanted) {
		if err := s.read(maxColumns); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		cells := s.texts()
		name := cmp.Or(cells[:min(labels, len(cells))]...)
		isWanted := slices.ContainsFunc(wanted, func(w string) bool { return findName([]string{name}, w) != nil })
		if len(cells) <= labels || slices.Contains(names, name) || !isWanted && (spare > acrossSpareBytes || len(series) > maxPivotColumns) {
			continue
		}
		series, names, spare = append(series, cells[labels:]), append(names, name), spare+len(s.line)
	}
	var turned bytes.Buffer
	out := csv.NewWriter(&turned)
	out.Comma = rune(s.separator)
	for row := -1; row < len(series[0]); row++ {
		for i := 0; row >= 0 && i < len(series); i++ {
			if names[i] = ""; row < len(series[i]) {
				names[i] = series[i][row]
			}
		}
		_ = out.Write(names) // a buffer takes everything
	}
	out.Flush()
	if in.text, err = textfile.New(&turned); err == nil {
		in.closers = append(in.closers, in.text)
	}
	return err
}

// findAcross returns how many cells of the first line come before its times, or 0 if it does not end in
// several with values below them. The splitter has that line in hand.
func findAcross(text *textfile.File) (s splitter, labels int, err error) {
	isTime := func(cell []byte) bool { return kindOf(cell) == timeCell }
	for _, sep := range [...]separator{',', ';', '\t'} {
		s = splitter{text: text, separator: sep}
		if err := text.Rewind(); err != nil || s.read(maxColumns) != nil {
			return s, 0, err
		}
		labels = slices.IndexFunc(s.cells, isTime)
		if labels < 1 || len(s.cells) < labels+2 || !isTime(s.cells[labels+1]) || !mostly(s.texts()[labels:], isTime) {
			continue
		}
		if s.read(maxColumns) == nil && len(s.cells) > labels && !slices.ContainsFunc(s.cells[labels:], isTime) {
			return s, labels, cmp.Or(text.Rewind(), s.read(maxColumns))
		}
	}
	return s, 0, nil
}
