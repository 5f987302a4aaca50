package sensors

import (
	"bytes"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

func isComposite(v jsonscan.Value) bool { return v.IsObject() || v.IsArray() }

// extractBare reads a payload that is one value, in quotes or not.
func (d *Decoder) extractBare(s *sensor) {
	text := d.message.payload
	if jsonscan.Value(text).IsString() {
		if root, err := d.message.json(); err == nil {
			text = d.textOf(root)
		}
	}
	value, err := s.value(text)
	switch {
	case err == nil:
		d.add(s, value, d.message.arrival, false)
	case isComposite(text):
		s.note(errNeedsField)
	default:
		s.note(err)
	}
}

// extractJSON reads an object, or each of an array of objects unless the path picks one.
func (d *Decoder) extractJSON(s *sensor) {
	root, err := d.message.json()
	switch {
	case !isComposite(d.message.payload):
		s.note(errNotJSON)
	case err != nil:
		s.note(err)
	case s.Field == "":
		s.note(errNeedsField)
	case root.IsArray() && !s.walks && !jsonscan.StartsWithIndex(s.Field):
		items := root.Items()
		for items.Next() {
			d.extractRecord(s, items.Value)
		}
		if items.Value == nil {
			s.note(errAbsent)
		}
	default:
		d.extractRecord(s, root)
	}
}

func (d *Decoder) extractRecord(s *sensor, record jsonscan.Value) {
	for _, c := range s.conditions {
		if !c.holds(record.Find(c.path)) {
			s.note(errNoMatch)
			return
		}
	}
	if s.walks {
		d.extractWalk(s, record)
	} else {
		d.extractValue(s, record.Find(s.Field), s.timeIn(record))
	}
}

func (s *sensor) timeIn(record jsonscan.Value) jsonscan.Value {
	if s.TimeField == "" {
		return nil
	}
	return record.Find(s.TimeField)
}

// extractWalk pairs each value of a list with the time at the same place in its own, or with its key.
func (d *Decoder) extractWalk(s *sensor, record jsonscan.Value) {
	values, times := record.Find(s.values.Parent).Items(), record.Find(s.times.Parent).Items()
	for values.Next() {
		written := values.Key
		if !s.values.Keyed && times.Next() {
			written = times.Value.Find(s.times.Within)
		}
		d.extractValue(s, values.Value.Find(s.values.Within), written)
	}
	if values.Value == nil {
		s.note(errAbsent)
	}
}

func (d *Decoder) extractValue(s *sensor, found, written jsonscan.Value) {
	if found == nil {
		s.note(errAbsent)
	} else if value, err := d.jsonValue(s, found); err != nil {
		s.note(err)
	} else {
		d.addAt(s, value, d.textOf(written))
	}
}

func (d *Decoder) jsonValue(s *sensor, v jsonscan.Value) (float64, error) {
	if isComposite(v) {
		return 0, errNotScalar
	}
	return s.value(d.textOf(v))
}

// addAt adds a value at the time that is written, or at its arrival if none is.
// An unreadable time costs the reading, since a late label would be paired with the wrong step.
func (d *Decoder) addAt(s *sensor, value float64, written []byte) {
	if written = number.Trim(written); number.IsUnavailable(written) && !s.Ahead {
		d.add(s, value, d.message.arrival, false)
	} else if at, ok := s.readTime(written, d.message.arrival); ok {
		d.add(s, value, at, true)
	} else {
		s.note(errBadTime)
	}
}

func (s *sensor) readTime(text []byte, arrival int64) (int64, bool) {
	if count, n := number.Scan(text, '.'); n > 0 && n == len(text) && !stamp.IsCompact(text) {
		return stamp.Epoch(count)
	}
	var w stamp.Written
	if !w.Scan(text) {
		return 0, false
	}
	return s.clock.Place(&w, w.OrderNear(arrival), arrival)
}

// textOf returns a scalar's text, valid until the next call.
func (d *Decoder) textOf(v jsonscan.Value) []byte {
	if len(v) > maxText || bytes.IndexByte(v, '\\') < 0 {
		return v.Inner()
	}
	return v.AppendText(d.text[:0])
}

// holds compares a string as text, and anything else also as a number or in any letter case.
func (c condition) holds(v jsonscan.Value) bool {
	if v.Is(c.text) {
		return true
	}
	if v == nil || v.IsString() {
		return false
	}
	var room [16]byte
	value, ok := number.Parse(v, '.')
	return ok && value == c.number || string(number.Lower(&room, v)) == c.text
}
