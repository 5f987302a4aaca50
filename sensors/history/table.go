package history

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// A table gives the data rows of a file with columns.
type table struct {
	splitter
	layout   layout
	settings settings
	log      *warnings
	times    timeReader
	decoded  []byte
	started  bool // the looking ahead is over

	// A header may come again with other columns, as between InfluxDB's tables or in concatenated files.
	names   []string
	headers int // how many have been read, so that users of names can tell a change
}

var errNoRows = errors.New("the file has a header but no rows")

// openTable finds the columns and the time among them. A wanted column is never taken for the time.
func openTable(in *input, wanted []string, s settings) (*table, error) {
	if err := in.turn(wanted); err != nil {
		return nil, err
	}
	l, err := detectLayout(in.text, wanted)
	if err != nil {
		return nil, err
	}
	if len(l.sample) == 0 {
		return nil, errNoRows
	}
	t := &table{splitter: splitter{text: in.text, separator: l.separator}, layout: l, settings: s, log: &in.log, names: l.header}
	if l.headless {
		t.log.note("no line names the %d columns, so they go by their numbers", len(l.header))
	}
	t.times, err = findTime(l, wanted, s, t.log)
	return t, err
}

// lookAhead calls visit for each row from the start, until it returns false.
// Only the first limit cells of a row need be split.
func (t *table) lookAhead(limit func() int, visit func(rows int) bool) error {
	if err := t.text.Rewind(); err != nil {
		return err
	}
	t.rename(t.layout.header)
	t.log.muted = true
	for rows := 1; ; rows++ {
		if err := t.nextRow(limit()); err == io.EOF {
			return nil
		} else if err != nil || !visit(rows) {
			return err
		}
	}
}

func allCells() int { return maxColumns }

// start begins the pass that counts.
func (t *table) start() error {
	t.rename(t.layout.header)
	t.started, t.log.muted, t.layout.sample = true, false, nil
	return t.text.Commit()
}

func (t *table) rename(names []string) {
	t.times.follow(t.names, names)
	t.names, t.marks, t.numbers = names, nil, nil
	t.headers++
}

// nextRow skips whatever is not a row of data.
func (t *table) nextRow(limit int) error {
	for {
		err := t.read(limit)
		switch {
		case err == textfile.ErrLongLine:
			t.log.count("lines skipped for being longer than 1 MiB", t.text.Line(), nil)
		case err != nil:
			return err
		case t.text.Line() < t.layout.firstLine || t.isBlank() || t.readHeader() || isComment(t.line):
		case len(t.cells) == len(t.names) || len(t.cells) == limit || t.fits():
			return nil
		}
	}
}

// readHeader reports whether the line in hand is a header, and if so adopts it.
// A header has the time column's name, or in a table without one the same names as before.
func (t *table) readHeader() bool {
	key := t.times.keyColumn()
	if cell := t.cell(max(key, 0)); t.layout.headless || len(cell) > 0 && number.IsDigit(cell[0]) {
		return false
	}
	name := t.layout.header[len(t.layout.header)-1]
	if key >= 0 {
		name = t.names[key]
	}
	if name == "" || !bytes.Contains(t.line, []byte(name)) {
		return false
	}
	t.splitQuoted()
	names := t.layout.align(t.texts())
	isNew := func(name string) bool { return !slices.Contains(t.names, name) }
	if !slices.Contains(names, name) || key < 0 && slices.ContainsFunc(names, isNew) {
		return false
	}
	t.rename(names)
	return true
}

// fits decides on a row with more or fewer cells than the header.
func (t *table) fits() bool {
	switch {
	case len(t.cells) > len(t.names):
		if !slices.ContainsFunc(t.cells[len(t.names):], func(cell []byte) bool { return len(cell) > 0 }) {
			return true
		}
		t.log.count("rows skipped for having more cells than the header", t.text.Line(), t.line)
	case !slices.ContainsFunc(t.names[len(t.cells):], func(name string) bool { return name != "" }):
		return true
	case t.separator.isSpace() || t.text.Unterminated():
		t.log.count("rows skipped for having fewer cells than the header", t.text.Line(), t.line)
	default:
		t.log.count("rows with fewer cells than the header, read as if the last were empty", t.text.Line(), t.line)
		return true
	}
	return false
}

// decode returns a cell as UTF-8, valid until the next call.
func (t *table) decode(cell []byte) []byte {
	t.decoded = sensors.AppendWestern(t.decoded[:0], cell)
	return t.decoded
}
