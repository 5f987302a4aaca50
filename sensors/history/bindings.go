package history

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// maxEntities bounds how many names of an export are remembered.
const maxEntities = 4096

// bindings tie sensors to a table's columns.
//
// A wide table has a column for each sensor. A long one has a row for each
// reading, with one column that names the sensor and one that holds the value.
type bindings struct {
	all   []binding
	keyed bool // rows are picked by a name or a match, so each sensor has its own series of times

	nameHeader, valueHeader string // empty in a wide table
	nameColumn              int
	tagColumns              []int // those that tell series apart
	headers                 int   // table.headers when the columns were found

	entities map[string][]int // by name in the file, the sensors that it feeds
	entity   []byte           // in the row in hand
	fed      []int
}

type binding struct {
	sensor     int
	spec       sensors.Spec
	name       string
	column     int // -1 if there is none under this header
	conditions []condition
	numbers    numberReader
	series     series
	found      bool
	source     map[string]string // the tags of its first row
	mixed      bool
}

// A condition is an entry of a sensor's match whose key is a column. Other keys are for live messages.
type condition struct {
	column int
	value  string
}

func (b *bindings) plan(t *table, specs []sensors.Spec) error {
	wide := false
	for i, spec := range specs {
		name := cmp.Or(spec.Column, spec.Name)
		b.all = append(b.all, binding{sensor: i, spec: spec, name: name, numbers: newNumberReader(name)})
		wide = wide || findName(t.names, name) != nil
	}
	if name, value := findLongForm(t.names, wide); name >= 0 && value >= 0 {
		b.nameHeader, b.valueHeader, b.entities = t.names[name], t.names[value], map[string][]int{}
	}
	b.headers = -1
	err := b.refresh(t)
	b.keyed = b.nameHeader != "" || slices.ContainsFunc(b.all, func(s binding) bool { return s.column >= 0 && len(s.conditions) > 0 })
	return err
}

// findLongForm returns the columns of names and values. Only the known exports are long even if a sensor names a column.
func findLongForm(names []string, sensorIsColumn bool) (name, value int) {
	if name, value = slices.Index(names, "_field"), slices.Index(names, "_value"); name >= 0 && value >= 0 {
		return name, value
	}
	if name, value = findFirst(names, "entity_id"), findFirst(names, "state"); name >= 0 && value >= 0 || sensorIsColumn {
		return name, value
	}
	return findFirst(names, "entity_id", "entity", "sensor", "sensor_id", "field", "variable", "metric", "topic", "name"),
		findFirst(names, "value", "state", "reading")
}

// refresh finds the columns again if there has been another header.
func (b *bindings) refresh(t *table) error {
	if b.headers == t.headers {
		return nil
	}
	b.headers, b.tagColumns = t.headers, nil
	b.nameColumn = findFirst(t.names, b.nameHeader)
	for column, name := range t.names {
		isTag := name == "_measurement" || name != "" && name[0] != '_' && name != "result" && name != "table"
		if column == b.nameColumn || b.nameHeader == "_field" && isTag {
			b.tagColumns = append(b.tagColumns, column)
		}
	}
	for i := range b.all {
		s := &b.all[i]
		columns := findName(t.names, cmp.Or(b.valueHeader, s.name))
		if b.nameHeader != "" && s.spec.Attribute != "" {
			columns = findName(t.names, s.spec.Attribute)
		}
		if len(columns) > 1 {
			return fmt.Errorf("columns %d and %d are both named %q; rename one", columns[0]+1, columns[1]+1, s.name)
		}
		s.column = append(columns, -1)[0]
		s.findConditions(t)
		if t.started && !b.keyed {
			t.expectNumbers(s.column, s.numbers.mark)
		}
		s.found = s.found || s.column >= 0 && b.nameHeader == "" && len(s.conditions) == 0
	}
	return nil
}

func (s *binding) findConditions(t *table) {
	s.conditions = s.conditions[:0]
	for _, key := range slices.Sorted(maps.Keys(s.spec.Match)) {
		// A tag that the first table has, or that live lines must have, is required of every table.
		column := findFirst(t.names, key)
		required := findName(t.layout.header, key) != nil || s.spec.Format == "influx" && slices.Contains(t.names, "_field")
		if column >= 0 || required {
			s.conditions = append(s.conditions, condition{column, s.spec.Match[key]})
		}
	}
}

// selects reports whether the row in hand has a value for a sensor.
func (b *bindings) selects(t *table, s *binding) bool {
	if b.nameHeader != "" && !slices.Contains(b.sensorsOf(t.cell(b.nameColumn)), s.sensor) || s.column < 0 {
		return false
	}
	for _, c := range s.conditions {
		if cell := t.decode(t.cell(c.column)); string(cell) != c.value && !isSameNumber(cell, c.value) {
			return false
		}
	}
	return true
}

// isSameNumber lets 41 match the 41.0 into which a data frame turns it.
func isSameNumber(cell []byte, value string) bool {
	return len(cell) == len(value)+2 && string(cell[:len(value)]) == value && string(cell[len(value):]) == ".0" && number.IsDigit(cell[0])
}

func (b *bindings) sensorsOf(name []byte) []int {
	if bytes.Equal(name, b.entity) {
		return b.fed
	}
	fed, known := b.entities[string(name)]
	if !known {
		entity := western(string(name))
		for _, s := range b.all {
			isField := b.nameHeader == "_field" && s.spec.Column == "" && s.spec.Format == "influx" && s.spec.Field == entity
			if isField || strings.EqualFold(entity, s.name) {
				fed = append(fed, s.sensor)
			}
		}
		if len(b.entities) < maxEntities && len(name) <= 256 {
			b.entities[string(name)] = fed
		}
	}
	b.entity, b.fed = append(b.entity[:0], name...), fed
	return fed
}

// noteSource warns once if rows with different tags feed one sensor.
func (b *bindings) noteSource(t *table, s *binding) {
	if !s.found {
		s.found, s.source = true, map[string]string{}
		for _, column := range b.tagColumns {
			s.source[t.names[column]] = string(t.cell(column))
		}
	}
	for _, column := range b.tagColumns {
		if tag := t.names[column]; !s.mixed && s.source[tag] != string(t.cell(column)) {
			s.mixed = true
			t.log.note("sensor %s mixes several series, whose %s is %q or %q; pick one with match = { %s = %q }",
				s.spec.Name, tag, s.source[tag], t.cell(column), tag, t.cell(column))
		}
	}
}

// results returns which sensors the file has, and which names it offers.
func (b *bindings) results(t *table) (has []bool, offers []string) {
	for _, s := range b.all {
		has = append(has, s.found)
	}
	if b.nameHeader != "" {
		return has, slices.Sorted(maps.Keys(b.entities))
	}
	for _, name := range t.layout.header {
		offers = append(offers, western(name))
	}
	return has, offers
}
