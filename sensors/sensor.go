package sensors

import (
	"bytes"
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
	"github.com/inkling-edge/inkling/sensors/internal/number"
	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// sensor is a Spec made ready for use, with what it remembers between messages.
type sensor struct {
	Spec
	index         int
	filter        string
	conditions    []condition
	words         []word
	values, times jsonscan.Walk
	walks         bool
	low, high     float64
	scale         float64

	unit    number.Unit // the first that followed a number, as in "21.5 °C"
	clock   stamp.Clock
	counter counter
	counts  Counts

	heard, gave bool  // in the last message
	silence     error // why it gave nothing, or not everything
}

// condition is one entry of Spec.Match.
type condition struct {
	path, text string
	number     float64 // NaN unless text is a number that a float64 holds exactly
}

// word is one entry of Spec.Map.
type word struct {
	text  []byte
	value float64
}

func newSensor(index int, spec Spec, zone *time.Location) sensor {
	s := sensor{Spec: spec, index: index, filter: withoutShare(spec.Topic), low: -math.MaxFloat64, high: math.MaxFloat64}
	s.clock.Zone, s.scale = zone, cmp.Or(spec.Scale, 1)
	if slices.Contains([]string{"utc", "gmt"}, strings.ToLower(spec.TimeField[max(len(spec.TimeField)-3, 0):])) {
		s.clock.Zone = time.UTC
	}
	if spec.Ahead {
		s.values, s.walks = jsonscan.CutWalk(spec.Field)
		s.times, _ = jsonscan.CutWalk(spec.TimeField)
	}
	if spec.Min != nil {
		s.low = max(s.low, *spec.Min)
	}
	if spec.Max != nil {
		s.high = min(s.high, *spec.Max)
	}
	for _, path := range slices.Sorted(maps.Keys(spec.Match)) {
		text := spec.Match[path]
		value, ok := number.Parse([]byte(text), '.')
		if !ok || math.Abs(value) >= 1<<53 {
			value = math.NaN()
		}
		s.conditions = append(s.conditions, condition{path, text, value})
	}
	for _, text := range slices.Sorted(maps.Keys(spec.Map)) {
		s.words = append(s.words, word{[]byte(strings.TrimSpace(text)), spec.Map[text]})
	}
	return s
}

// lookUp gives the number for a word, and NaN for one that means "unavailable".
func (s *sensor) lookUp(text []byte) (float64, bool) {
	for _, w := range s.words {
		if bytes.EqualFold(w.text, text) {
			return w.value, true
		}
	}
	if len(text) > 0 && number.IsDigit(text[0]) {
		return 0, false
	}
	if number.IsUnavailable(text) {
		return math.NaN(), true
	}
	return number.State(text)
}

// value reads a word or a number. Devices do not group digits, so a comma is a decimal mark.
func (s *sensor) value(text []byte) (float64, error) {
	text = number.Trim(text)
	if value, ok := s.lookUp(text); ok {
		return value, nil
	}
	if value, ok := number.Parse(text, '.'); ok {
		return value, nil
	}
	text, unit := number.CutUnit(text)
	text, negative := bytes.CutPrefix(text, []byte("−"))
	d, ok := number.ParseEither(text)
	if !ok || negative && !number.IsDigit(text[0]) {
		return 0, errNotNumber
	}
	power, ok := s.unit.Adopt(unit)
	if !ok {
		return 0, errOtherUnit
	}
	d.Exponent, d.Negative = d.Exponent+power, d.Negative || negative
	return d.Float(), nil
}

// Word returns the raw value of text that is in a sensor's Map, is a state such
// as "on", or means "unavailable" (NaN). Word, Clean and Reject serve sources
// other than messages, such as the cells of a table.
func (d *Decoder) Word(sensor int, text []byte) (value float64, ok bool) {
	return d.sensors[sensor].lookUp(text)
}

// Reject counts a value that could not be read.
func (d *Decoder) Reject(sensor int) { d.sensors[sensor].counts.Bad++ }

// Clean checks, scales and counts a raw reading in place. It reports false when
// there is nothing to pass on, as for a counter's first total. A sensor's
// readings should come in time order.
func (d *Decoder) Clean(r *Reading) bool {
	s := &d.sensors[r.Sensor]
	value := r.Value
	if !(value >= s.low && value <= s.high) || slices.Contains(s.Missing, value) {
		value = math.NaN()
	} else if s.Counter {
		var err error
		if value, err = s.counter.rate(r); err != nil {
			s.note(err)
			return false
		}
		r.Rise = float64(r.Rise*s.scale) + float64(s.Offset*r.Span.Seconds())
	}
	// The conversion forbids a fused multiply-add, so every architecture gets the same reading.
	if r.Value = float64(value*s.scale) + s.Offset; isFinite(r.Value) {
		s.counts.Readings++
	} else {
		r.Value = math.NaN()
		s.counts.Unavailable++
	}
	s.gave = true
	return true
}
