package history

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// readings turns a table's rows into raw readings, in the file's order.
type readings struct {
	*table
	bindings
	decoder *sensors.Decoder
	series  series
	span    span  // rows outside it have wild times
	count   int64 // rows so far
	last    int64
	row     []sensors.Reading
}

// openReadings sets in up to give the table's rows in time order: as they come if it can, else sorted.
func openReadings(in *input, d *sensors.Decoder, s settings) error {
	specs := d.Specs()
	var wanted []string
	for _, spec := range specs {
		wanted = append(wanted, cmp.Or(spec.Column, spec.Name))
	}
	t, err := openTable(in, wanted, s)
	if err != nil {
		return err
	}
	r := &readings{table: t, decoder: d, series: series{Clock: stamp.Clock{Zone: cmp.Or(t.times.zone, d.Zone())}}}
	found, err := r.prepare(specs)
	if err != nil {
		return err
	}
	switch {
	case r.keyed || found.needsSorting():
		in.rows, err = r.sortAll(in)
	case found.partial && t.times.exists():
		in.rows = newWindow(r, t.log, t.text.Line)
	default:
		in.rows = r
	}
	in.has, in.offers = r.results(t)
	in.lasting = fold(r.nameHeader) == fold("entity_id") && fold(r.valueHeader) == "state"
	return err
}

// prepare settles everything that takes looking ahead, and starts the real pass.
func (r *readings) prepare(specs []sensors.Spec) (found survey, err error) {
	if err := r.plan(r.table, specs); err != nil {
		return found, err
	}
	var readers []*numberReader
	for i := range r.all {
		readers = append(readers, &r.all[i].numbers)
	}
	cellOf := func(i int) []byte {
		if r.refresh(r.table) != nil || !r.selects(r.table, &r.all[i]) {
			return nil
		}
		return r.cell(r.all[i].column)
	}
	if err := r.settleMarks(readers, cellOf, r.nameHeader != ""); err != nil {
		return found, err
	}
	if err := r.settleDateOrder(); err != nil {
		return found, err
	}
	if found, err = r.surveyTimes(r.series, r.keyed); err != nil {
		return found, err
	}
	r.series.Backward, r.span = found.falls > found.rises, found.plausible(r.keyed)
	for i := range r.all {
		r.all[i].series = r.series
	}
	return found, r.start()
}

func (r *readings) progress() float64 { return r.text.Progress() }

func (r *readings) next() (row, error) {
	for {
		if err := r.nextRow(maxColumns); err != nil {
			return row{}, err
		}
		if err := r.refresh(r.table); err != nil {
			return row{}, err
		}
		r.row = r.row[:0]
		now, ok, err := r.readRow()
		if r.count++; ok || err != nil {
			return row{time: now, readings: r.row}, err
		}
	}
}

// readRow reports false for a row that is skipped.
func (r *readings) readRow() (now int64, ok bool, err error) {
	if r.keyed {
		return r.readKeyedRow()
	}
	if now, ok, err = r.timeOf(&r.series); !ok {
		return 0, false, err
	}
	if now == r.last && r.count > 0 {
		r.log.count("rows with the same time as the one before", r.text.Line(), nil)
	}
	r.last = now
	for i := range r.all {
		b := &r.all[i]
		if value := r.number(b.column); !math.IsNaN(value) && len(b.spec.Map) == 0 {
			r.add(b, now, value)
		} else if err := r.readCell(b, now); err != nil {
			return 0, false, err
		}
	}
	return now, true, nil
}

func (r *readings) readKeyedRow() (now int64, ok bool, err error) {
	for i := range r.all {
		if b := &r.all[i]; err == nil && r.selects(r.table, b) {
			r.noteSource(r.table, b)
			if now, ok, err = r.timeOf(&b.series); !ok {
				break
			}
			err = r.readCell(b, now)
		}
	}
	return now, ok, err
}

func (r *readings) add(b *binding, now int64, value float64) {
	r.row = append(r.row, sensors.Reading{})
	reading := &r.row[len(r.row)-1] // filled in place, since copying it would wait for the flag's narrow store
	reading.Sensor, reading.Time, reading.Value, reading.Stamped = b.sensor, now, value, true
}

func (r *readings) timeOf(s *series) (now int64, ok bool, err error) {
	if !r.times.exists() {
		now, err = r.settings.timeOfRow(s.rows)
		s.rows++
		return now, err == nil, err
	}
	skipped := s.Skipped
	now, ok = r.times.read(&r.splitter, s)
	switch {
	case !ok:
		r.log.count("rows skipped for having no readable time", r.text.Line(), r.line)
	case now < r.span.from || now > r.span.to:
		r.log.count(wildTime, r.text.Line(), r.line)
		return 0, false, nil
	case s.Skipped > skipped:
		r.log.count("rows in the hour that summer time leaves out (is timezone right?)", r.text.Line(), r.line)
	}
	return now, ok, nil
}

func (r *readings) readCell(b *binding, now int64) (err error) {
	cell := r.cell(b.column)
	if len(cell) == 0 && (b.spec.Attribute == "" || r.nameHeader == "") { // an attribute is left out while its entity is unavailable
		return nil
	}
	var value float64
	ok := false
	if len(b.spec.Map) == 0 && len(cell) > 0 { // a map may give other numbers for numbers
		value, ok = b.numbers.parsePlain(cell)
	}
	if !ok {
		value, ok = r.decoder.Word(b.sensor, r.decode(cell))
	}
	if !ok {
		value, ok, err = r.parseSpelled(&b.numbers, cell)
	}
	if ok {
		r.add(b, now, value)
	} else {
		r.decoder.Reject(b.sensor)
	}
	return err
}

// sortAll reads the whole table into a sorter.
func (r *readings) sortAll(in *input) (stream, error) {
	s := &sorter{byInstant: r.keyed, limit: sensors.MaxBatch + len(r.all)}
	in.closers = append(in.closers, &s.spool)
	for {
		next, err := r.next()
		if err == io.EOF {
			return s, s.finish()
		} else if err != nil {
			return nil, err
		}
		position := r.count
		if r.series.Backward {
			position = -position
		}
		if err := s.add(next, position); err != nil {
			return nil, fmt.Errorf("its rows must be sorted by time, and %w", err)
		}
	}
}
