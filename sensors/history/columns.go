package history

import (
	"errors"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// Columns reads every numeric column of a table, in the file's order and without a config.
// An export with a row for each reading gives a column for each entity, in time order.
type Columns struct {
	in      *input
	table   *table
	readers []*numberReader
	columns []int
	headers int // table.headers when the columns were found
	row     []float64
	pivot   *pivot // nil unless the table is such an export
}

var errNoNumbers = errors.New("no column holds numbers")

// OpenColumns detects a table's layout as Open does. The time and row numbers are not among its columns.
func OpenColumns(path string, options Options) (*Columns, error) {
	s, err := options.parse()
	if err != nil {
		return nil, err
	}
	in, err := openInput(path, options.Stdin)
	if err != nil {
		return nil, err
	}
	c := &Columns{in: in}
	if err := c.open(s); err != nil {
		return nil, errors.Join(in.blame(err), in.close())
	}
	return c, nil
}

func (c *Columns) open(s settings) (err error) {
	if captured, err := isCapture(c.in.text); err != nil {
		return err
	} else if captured {
		return errors.New("it is JSON, not a table")
	}
	s.timeless = true
	if c.table, err = openTable(c.in, nil, s); err != nil {
		return err
	}
	t := c.table
	if name, value := findLongForm(t.names, true); name >= 0 && value >= 0 {
		c.pivot, err = openPivot(c.in, t, t.names[name], t.names[value])
		return err
	}
	for column, name := range t.names {
		// Without a name it is an index, as R and pandas write.
		if name != "" && !t.times.uses(column) && !isFluxBookkeeping(t.names, name) && mostly(sampleColumn(t.layout.sample, column), isValue) {
			reader := newNumberReader(name)
			c.readers, c.columns = append(c.readers, &reader), append(c.columns, column)
		}
	}
	if len(c.columns) == 0 {
		return errNoNumbers
	}
	c.row = make([]float64, len(c.columns))
	if err := t.settleMarks(c.readers, c.cell, false); err != nil {
		return err
	}
	return t.start()
}

func isValue(cell []byte) bool {
	_, isState := number.State(cell)
	return isState || isNumeral(cell)
}

func isFluxBookkeeping(names []string, name string) bool {
	return name == "table" && slices.Contains(names, "_time")
}

// cell returns the cell of the i-th numeric column, wherever the latest header has put it.
func (c *Columns) cell(i int) []byte {
	t := c.table
	if c.headers != t.headers {
		c.headers = t.headers
		for i, r := range c.readers {
			if column := c.columns[i]; column < 0 || column >= len(t.names) || t.names[column] != r.name {
				c.columns[i] = slices.Index(t.names, r.name)
			}
		}
	}
	return t.cell(c.columns[i])
}

// Names returns the names of the columns that Next gives.
func (c *Columns) Names() []string {
	if c.pivot != nil {
		return slices.Clone(c.pivot.names)
	}
	names := make([]string, len(c.readers))
	for i, r := range c.readers {
		names[i] = western(r.name)
	}
	return names
}

// Index returns a name's position in Names, whatever its letter case and spacing, or -1.
func (c *Columns) Index(name string) int { return findFirst(c.Names(), name) }

// Next returns the next row, valid until the next call, or io.EOF. A cell without a finite number gives NaN.
func (c *Columns) Next() ([]float64, error) {
	if c.pivot != nil {
		row, err := c.pivot.next()
		return row, c.in.blame(err)
	}
	t := c.table
	for {
		if err := t.nextRow(maxColumns); err != nil {
			return nil, c.in.blame(err)
		}
		if key := t.times.keyColumn(); key < 0 || slices.ContainsFunc(t.cell(key), number.IsDigit) {
			break
		}
		t.log.count("rows skipped for having no time", t.text.Line(), t.line) // totals, as a rule
	}
	for i, r := range c.readers {
		value, err := c.value(r, c.cell(i))
		if err != nil {
			return nil, c.in.blame(err)
		}
		if c.row[i] = value; math.IsInf(value, 0) {
			c.row[i] = math.NaN()
		}
	}
	return c.row, nil
}

func (c *Columns) value(r *numberReader, cell []byte) (float64, error) {
	if number.IsUnavailable(cell) {
		return math.NaN(), nil
	}
	if value, ok := r.parsePlain(cell); ok {
		return value, nil
	}
	if value, ok := number.State(cell); ok {
		return value, nil
	}
	value, ok, err := c.table.parseSpelled(r, cell)
	if !ok {
		value = math.NaN()
	}
	return value, err
}

// Warnings lists what has been skipped or assumed so far.
func (c *Columns) Warnings() []string { return c.in.log.lines(c.in.name) }

// Close closes the file.
func (c *Columns) Close() error { return c.in.close() }
