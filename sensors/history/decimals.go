package history

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// A numberReader reads the numbers of one column or sensor.
type numberReader struct {
	name       string
	mark       byte        // the decimal mark; 0 while no cell has shown or needed it
	unit       number.Unit // the first that followed a number
	unreadable string
	evidence   markEvidence
	sizes      sizeEvidence
}

func newNumberReader(name string) numberReader {
	return numberReader{name: name, unreadable: fmt.Sprintf("cells of %q skipped for being neither a number nor a known word (see map)", western(name))}
}

// enoughEvidence is how many cells of a whole table need show their decimal mark.
const enoughEvidence = 256

// markEvidence is what cells say about the decimal mark.
type markEvidence struct {
	points, commas int
	hundreds       bool   // a whole number such as 987, which beside 1.234 suggests thousands
	doubt          byte   // the mark of the first cell such as 1.234
	firstDoubt     string // where that was
}

func (e *markEvidence) add(cell []byte, line int) {
	var n numeral
	switch {
	case !n.scan(cell):
	case n.mark == '.':
		e.points++
	case n.mark == ',':
		e.commas++
	case n.doubt == 0:
		e.hundreds = e.hundreds || n.length == 3
	case e.doubt == 0:
		e.doubt, e.firstDoubt = n.doubt, describeCell(cell, line)
	}
}

// sizeEvidence is what a column's other cells say about one that ends in K.
type sizeEvidence struct {
	suffixed, bare, thousands bool
	largest                   float64 // of those without a unit
}

func (e *sizeEvidence) add(cell []byte) {
	var n numeral
	if !n.scan(cell) {
		return
	}
	if e.suffixed = e.suffixed || n.unit == number.Kelvin; n.unit == (number.Unit{}) {
		value, _ := n.value('.', 0)
		e.bare, e.largest = true, max(e.largest, math.Abs(value))
	}
}

// meansThousands is true if there are numbers without a unit, and the first with a K is not of their size.
func (e *sizeEvidence) meansThousands(n *numeral) bool {
	value, _ := n.value('.', 0)
	e.thousands = e.thousands || e.bare && (math.Abs(value) < e.largest/2 || math.Abs(value) > 2*e.largest)
	return e.thousands
}

func describeCell(cell []byte, line int) string {
	return fmt.Sprintf("line %d has %q", line, excerpt(cell))
}

// verdict returns the mark that nearly all cells agree on, or 0.
func (e *markEvidence) verdict() byte {
	if e.points > 10*e.commas {
		return '.'
	} else if e.commas > 10*e.points {
		return ','
	}
	return 0
}

func errDoubtfulNumber(where, column string) error {
	return fmt.Errorf("the numbers in %q are ambiguous: %s, and the file does not show whether that mark is decimal or groups thousands; "+
		"name the decimal mark with --decimal point or --decimal comma", western(column), where)
}

// settleMarks reads as far ahead as it takes to find each reader's decimal mark: from its own
// cells if they show it, else from the rest of the table. cellOf gives a reader's cell in the row in hand.
func (t *table) settleMarks(readers []*numberReader, cellOf func(reader int) []byte, long bool) error {
	var whole markEvidence
	err := t.lookAhead(allCells, func(rows int) bool {
		shown, waiting, unsure := whole.points+whole.commas > 0, false, false
		for i, r := range readers {
			r.evidence.add(cellOf(i), t.text.Line())
			r.sizes.add(cellOf(i))
			unsure = unsure || r.sizes.suffixed && !r.sizes.bare && !t.text.IsPipe()
			waiting = waiting || r.evidence.doubt != 0 && (r.evidence.doubt == ',' || t.separator != ',')
		}
		for column, cell := range t.cells {
			if !t.times.uses(column) && whole.points+whole.commas < enoughEvidence {
				whole.add(cell, 0)
			}
		}
		return unsure || rows < sampleRows || t.settings.mark == 0 && (!shown && (waiting || !t.text.IsPipe() && t.separator != ','))
	})
	if long && t.separator == ',' {
		whole = markEvidence{} // another entity's "1,5" is a text, and says nothing of this one's numbers
	}
	for _, r := range readers {
		if err == nil {
			err = t.settleMark(r, &whole)
		}
	}
	return err
}

func (t *table) settleMark(r *numberReader, whole *markEvidence) error {
	e := &r.evidence
	if r.mark = cmp.Or(t.settings.mark, e.verdict()); r.mark == 0 && e.points+e.commas == 0 {
		r.mark = whole.verdict()
	}
	mixed := e.commas > 0 || whole.commas > 0 && whole.points > 0 && e.doubt == ','
	switch {
	case e.doubt != 0 && r.mark == '.'+','-e.doubt && t.settings.mark == 0 && e.points+e.commas == 0 && !e.hundreds:
		t.log.note("in %q, %s, which was read as thousands, since other columns have another decimal mark; --decimal overrides that", western(r.name), e.firstDoubt)
	case r.mark != 0 || e.doubt == 0:
	case e.doubt == '.' && t.separator == ',' && !mixed:
		r.mark = '.'
	case mixed || e.hundreds || e.doubt == ',' && t.separator != ';':
		return errDoubtfulNumber(e.firstDoubt, r.name)
	default: // every value has three decimals, which is how programs print
		if r.mark = e.doubt; t.separator == ';' {
			t.log.note("in %q, %s, which was read as a number with three decimals; if it means thousands, name the decimal mark with --decimal", western(r.name), e.firstDoubt)
		}
	}
	return nil
}

// parsePlain is the fast path, for a number without groups or a unit. The cell is not empty.
func (r *numberReader) parsePlain(cell []byte) (float64, bool) {
	d, n := number.Scan(cell, max(r.mark, '\n')) // without a mark, only whole numbers pass
	return d.Float(), n == len(cell)
}

// parseSpelled reads any other number, and counts a cell that is none.
func (t *table) parseSpelled(r *numberReader, cell []byte) (value float64, ok bool, err error) {
	var n numeral
	if !n.scan(cell) {
		t.log.count(r.unreadable, t.text.Line(), cell)
		return 0, false, nil
	}
	if n.unit == number.Kelvin && r.unit != number.Kelvin && r.sizes.meansThousands(&n) {
		n.unit = number.Thousand
		t.log.count("cells whose K was read as thousands", t.text.Line(), cell)
	}
	power, ok := r.unit.Adopt(n.unit)
	if !ok {
		t.log.count("cells skipped for having another unit than those above them", t.text.Line(), cell)
		return 0, false, nil
	}
	if r.mark = cmp.Or(r.mark, n.mark); r.mark == 0 && n.doubt != 0 {
		if n.doubt != '.' || t.separator != ',' {
			return 0, false, errDoubtfulNumber(describeCell(cell, t.text.Line()), r.name)
		}
		r.mark = '.'
	}
	value, ok = n.value(r.mark, power)
	return value, ok, nil
}
