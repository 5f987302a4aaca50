package sensors

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
	"unsafe"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// MaxBatch bounds what one message gives: at most this many readings, plus one
// for each sensor. Any more are counted as bad.
const MaxBatch = 4096

// maxText bounds a JSON string that is read as a value or a time.
const maxText = 256

const (
	formatAuto   = "auto"
	formatSenML  = "senml"
	formatInflux = "influx"
	formatForm   = "form"
)

// Counts tells what became of the values that reached one sensor.
type Counts struct {
	Readings    uint64 // with a number
	Unavailable uint64
	Bad         uint64 // messages or cells that could not be read
}

// A Decoder turns messages into readings for a fixed set of sensors.
// It is for one goroutine.
type Decoder struct {
	sensors  []sensor
	zone     *time.Location
	readings []Reading
	message  message
	text     [maxText]byte
}

// message is the one being decoded.
type message struct {
	payload  []byte
	arrival  int64
	retained bool
	checked  bool // the payload is checked as JSON once, for all sensors
	root     jsonscan.Value
	fault    error
}

func (m *message) json() (jsonscan.Value, error) {
	if !m.checked {
		m.checked = true
		m.root, m.fault = jsonscan.Check(m.payload)
	}
	return m.root, m.fault
}

// NewDecoder returns a decoder that reads times without a zone in the given one, or in UTC for nil.
func NewDecoder(specs []Spec, zone *time.Location) (*Decoder, error) {
	d := &Decoder{
		sensors:  make([]sensor, len(specs)),
		zone:     cmp.Or(zone, time.UTC),
		readings: make([]Reading, 0, MaxBatch+len(specs)),
	}
	var faults []error
	for i, spec := range specs {
		if err := spec.Validate(); err != nil {
			faults = append(faults, fmt.Errorf("sensor %s: %w", spec.Name, err))
		}
		d.sensors[i] = newSensor(i, spec, d.zone)
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return d, nil
}

// DecoderBytes returns the memory that a Decoder holds, whatever it is fed.
func DecoderBytes(specs []Spec) int {
	const page = 8192 // the allocator rounds large blocks up to one
	size := int(unsafe.Sizeof(Decoder{})) + (MaxBatch+len(specs))*int(unsafe.Sizeof(Reading{})) + 2*page
	for _, s := range specs {
		size += int(unsafe.Sizeof(sensor{})) + 2*len(s.Match)*int(unsafe.Sizeof(condition{}))
		for text := range s.Map {
			size += 2 * (int(unsafe.Sizeof(word{})) + len(text))
		}
	}
	return size
}

// Decode returns the readings in one message, in time order. They are valid
// until the next call. It never allocates.
func (d *Decoder) Decode(topic string, payload []byte, arrival int64, retained bool) []Reading {
	d.readings = d.readings[:0]
	d.message = message{payload: number.Trim(payload), arrival: arrival, retained: retained}
	for i := range d.sensors {
		s := &d.sensors[i]
		s.heard, s.gave, s.silence = Covers(s.filter, topic), false, nil
		if s.heard {
			d.extract(s)
		}
	}
	d.message = message{}
	slices.SortStableFunc(d.readings, func(a, b Reading) int { return cmp.Compare(a.Time, b.Time) })
	kept := d.readings[:0]
	for _, r := range d.readings {
		if d.Clean(&r) {
			kept = append(kept, r)
		}
	}
	return kept
}

// extract adds a sensor's raw values to the readings.
func (d *Decoder) extract(s *sensor) {
	switch {
	case cmp.Or(s.Format, formatAuto) == formatAuto && s.Field == "" && len(s.conditions) == 0 && s.TimeField == "":
		d.extractBare(s)
	case number.IsUnavailable(d.message.payload):
		if len(s.conditions) == 0 {
			d.add(s, math.NaN(), d.message.arrival, false)
		} else {
			s.note(errNoMatch)
		}
	case s.Format == formatSenML:
		d.extractSenML(s)
	case s.Format == formatInflux:
		d.extractInflux(s)
	case s.Format == formatForm:
		if err := d.extractForm(s); err != nil {
			s.note(err)
		}
	default:
		d.extractJSON(s)
	}
	if isFault(s.silence) {
		s.counts.Bad++
	}
}

func (d *Decoder) add(s *sensor, value float64, at int64, stamped bool) {
	if len(d.readings) > MaxBatch+s.index {
		s.note(errTooMany)
		return
	}
	d.readings = append(d.readings, Reading{Sensor: s.index, Time: at, Value: value, Stamped: stamped, Retained: d.message.retained})
}

// Specs returns the sensors, in the order of Reading.Sensor.
func (d *Decoder) Specs() []Spec {
	specs := make([]Spec, len(d.sensors))
	for i := range d.sensors {
		specs[i] = d.sensors[i].Spec
	}
	return specs
}

// Zone returns the zone of times that name none.
func (d *Decoder) Zone() *time.Location { return d.zone }

// Counts returns a sensor's totals since the decoder was made.
func (d *Decoder) Counts(sensor int) Counts { return d.sensors[sensor].counts }
