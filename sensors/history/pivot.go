package history

import (
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/sensors"
)

// maxPivotColumns bounds the entities of an export that is read as a table.
const maxPivotColumns = 256

// A pivot turns an export with a row for each reading into one with a column for each entity.
// An entity's value stands until its next.
type pivot struct {
	names   []string
	rows    stream
	pending []sensors.Reading
	held    []float64
	fresh   []bool // set in the row being built
}

func openPivot(in *input, t *table, nameHeader, valueHeader string) (*pivot, error) {
	p := &pivot{}
	var specs []sensors.Spec
	err := t.lookAhead(allCells, func(int) bool {
		name := t.decode(t.cell(slices.Index(t.names, nameHeader)))
		isNew := len(name) > 0 && !slices.ContainsFunc(p.names, func(known string) bool { return known == string(name) })
		if isNew && isValue(t.cell(slices.Index(t.names, valueHeader))) {
			p.names, specs = append(p.names, string(name)), append(specs, sensors.Spec{Name: string(name)})
		}
		return len(specs) <= maxPivotColumns
	})
	switch {
	case err != nil:
		return nil, err
	case len(specs) == 0:
		return nil, errNoNumbers
	case len(specs) > maxPivotColumns:
		return nil, fmt.Errorf("it has more than %d entities; export fewer", maxPivotColumns)
	}
	decoder, err := sensors.NewDecoder(specs, nil)
	if err != nil {
		return nil, err
	}
	err = openReadings(in, decoder, t.settings)
	p.rows, p.held, p.fresh = in.rows, slices.Repeat([]float64{math.NaN()}, len(specs)), make([]bool, len(specs))
	return p, err
}

// next gives a row for each instant, or several if an entity has several values then.
func (p *pivot) next() ([]float64, error) {
	for len(p.pending) == 0 {
		instant, err := p.rows.next()
		if err != nil {
			return nil, err
		}
		p.pending = instant.readings
	}
	clear(p.fresh)
	for ; len(p.pending) > 0 && !p.fresh[p.pending[0].Sensor]; p.pending = p.pending[1:] {
		r := p.pending[0]
		if p.held[r.Sensor], p.fresh[r.Sensor] = r.Value, true; math.IsInf(r.Value, 0) {
			p.held[r.Sensor] = math.NaN()
		}
	}
	return p.held, nil
}
