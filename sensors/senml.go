package sensors

import (
	"bytes"
	"math"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// senmlPack steps through the records of RFC 8428, whose base fields stand until they are replaced.
type senmlPack struct {
	records                                          jsonscan.Cursor
	baseName, baseTime, baseUnit, baseValue, baseSum jsonscan.Value
	senmlRecord
	unknown bool // a version or a mandatory field that the RFC forbids us to ignore
}

type senmlRecord struct {
	text, name, time, unit, value, sum, other jsonscan.Value
	data                                      bool // its value is binary
}

// next moves to the next record. A lone object passes for a pack of one.
func (p *senmlPack) next(root jsonscan.Value) bool {
	switch {
	case root.IsObject() && p.text == nil:
		p.read(root)
	case root.IsArray():
		if p.text == nil {
			p.records = root.Items()
		}
		if !p.records.Next() {
			return false
		}
		p.read(p.records.Value)
	default:
		return false
	}
	return true
}

func (p *senmlPack) read(record jsonscan.Value) {
	p.senmlRecord = senmlRecord{text: record}
	p.unknown = p.unknown || !record.IsObject()
	for c := record.Items(); c.Next(); {
		switch key := c.Key.Inner(); string(key) {
		case "bn":
			p.baseName = c.Value
		case "bt":
			p.baseTime = c.Value
		case "bu":
			p.baseUnit = c.Value
		case "bv":
			p.baseValue = c.Value
		case "bs":
			p.baseSum = c.Value
		case "n":
			p.name = c.Value
		case "t":
			p.time = c.Value
		case "u":
			p.unit = c.Value
		case "v":
			p.value = c.Value
		case "s":
			p.sum = c.Value
		case "vb", "vs":
			p.other = c.Value
		case "vd":
			p.data = true
		case "bver":
			version, _ := number.Parse(c.Value, '.')
			p.unknown = p.unknown || version > 10 && version != 26 // 26 only adds units (RFC 9100)
		default:
			p.unknown = p.unknown || bytes.HasSuffix(key, []byte("_"))
		}
	}
	if p.unit == nil {
		p.unit = p.baseUnit
	}
}

// measurement returns the record's value, or failing that its sum, and the base to add to it.
// By section 4.5.4, one that is absent beside its base is zero.
func (p *senmlPack) measurement() (value, base jsonscan.Value) {
	switch {
	case p.value != nil:
		return p.value, p.baseValue
	case p.other != nil:
		return p.other, nil
	case p.sum != nil:
		return p.sum, p.baseSum
	case p.data:
		return nil, nil
	case p.baseValue != nil:
		return p.baseValue, nil
	}
	return p.baseSum, nil
}

// at adds the base time to the time. A sum below 2²⁸ seconds counts from the arrival.
func (p *senmlPack) at(arrival int64) (at int64, ok bool) {
	for _, text := range [...]jsonscan.Value{p.baseTime, p.time} {
		seconds, n := number.Scan(text.Inner(), '.')
		part, ok := stamp.Epoch(seconds)
		if at += part; !ok || n != len(text.Inner()) || !stamp.InRange(at) {
			return 0, false
		}
	}
	if at < 1<<28*1e9 {
		at += arrival
	}
	return at, true
}

func (d *Decoder) extractSenML(s *sensor) {
	root, err := d.message.json()
	if err != nil {
		s.note(err)
		return
	}
	var pack senmlPack
	start := len(d.readings)
	for pack.next(root) {
		if rest, ok := pack.baseName.CutFrom(s.Field); ok && (pack.name.Is(rest) || pack.name == nil && rest == "") {
			d.extractSenMLRecord(s, &pack)
		}
	}
	if pack.unknown || !isComposite(root) {
		d.readings = d.readings[:start]
		s.note(errNotSenML)
	} else if len(d.readings) == start && s.silence == nil {
		s.note(errAbsent)
	}
}

func (d *Decoder) extractSenMLRecord(s *sensor, p *senmlPack) {
	text, base := p.measurement()
	if text == nil {
		return
	}
	for _, c := range s.conditions {
		if !c.holds(p.field(c.path)) {
			s.note(errNoMatch)
			return
		}
	}
	value, err := d.jsonValue(s, text)
	if err != nil {
		s.note(err)
		return
	}
	if base != nil {
		offset, ok := number.Parse(base.Inner(), '.')
		if value += offset; !ok {
			value = math.NaN()
		}
	}
	if p.time == nil && p.baseTime == nil {
		d.addAt(s, value, d.textOf(s.timeIn(p.text)))
	} else if at, ok := p.at(d.message.arrival); ok {
		d.add(s, value, at, at != d.message.arrival)
	} else {
		s.note(errBadTime)
	}
}

// field is what a match sees: the record's own fields, with the base name and unit in force.
func (p *senmlPack) field(path string) jsonscan.Value {
	switch path {
	case "bn":
		return p.baseName
	case "u":
		return p.unit
	}
	return p.text.Find(path)
}
