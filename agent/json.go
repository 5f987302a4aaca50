package agent

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// jsonText is the part of a model's messages that never changes, encoded once.
type jsonText struct {
	opening, unit   string
	period          float64
	sensors, quoted []string // by input
}

func quoted(s string) string {
	text, _ := json.Marshal(s) // a string always encodes
	return string(text)
}

func (t *jsonText) addInput(sensor string) {
	t.sensors, t.quoted = append(t.sensors, sensor), append(t.quoted, quoted(sensor))
}

// missing yields one input of each sensor in the set. A sensor's inputs are neighbours, but for a forecast's first.
func (t *jsonText) missing(set *jobs.InputSet, yield func(input int)) {
	last := -1
	for i, sensor := range t.sensors {
		if set.Has(i) && (last < 0 || sensor != t.sensors[last] && !(set.Has(0) && sensor == t.sensors[0])) {
			yield(i)
			last = i
		}
	}
}

// appendMissing appends the field that names the sensors in the set, if there are any.
func (t *jsonText) appendMissing(dst []byte, set *jobs.InputSet) []byte {
	if *set == (jobs.InputSet{}) {
		return dst
	}
	dst = append(dst, `,"missing":[`...)
	t.missing(set, func(i int) { dst = append(append(dst, t.quoted[i]...), ',') })
	return append(bytes.TrimSuffix(dst, []byte(",")), ']')
}

func newJSONText(model, unit string) *jsonText {
	text := &jsonText{opening: `{"model":` + quoted(model)}
	if unit != "" {
		text.unit = `,"unit":` + quoted(unit)
	}
	return text
}

func appendTime(dst []byte, t int64) []byte {
	return append(time.Unix(0, t).UTC().AppendFormat(append(dst, '"'), time.RFC3339Nano), '"')
}

// appendNumber writes the shortest text that reads back exactly, or null for what JSON cannot hold.
func appendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case !(size <= math.MaxFloat64):
		return append(dst, "null"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	case x == math.Trunc(x):
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
	return appendFraction(dst, x)
}

func appendNumbers(dst []byte, values []float64) []byte {
	separator := byte('[')
	for _, x := range values {
		dst, separator = appendNumber(append(dst, separator), x), ','
	}
	return append(dst, ']')
}

// appendFraction is strconv's 'f' format for a number that is not whole. That
// copies digit by digit, so it is quicker to move the point of the 'e' format.
func appendFraction(dst []byte, x float64) []byte {
	if x < 0 {
		dst, x = append(dst, '-'), -x
	}
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], x, 'e', -1, 64) // d[.ddd]e±dd
	end := len(text) - len("e+00")
	exponent := 10*int(text[end+2]-'0') + int(text[end+3]-'0')
	rest := text[min(2, end):end]
	if text[end+1] == '-' {
		return append(append(append(dst, "0.00000"[:exponent+1]...), text[0]), rest...)
	}
	dst = append(append(dst, text[0]), rest[:exponent]...)
	return append(append(dst, '.'), rest[exponent:]...)
}
