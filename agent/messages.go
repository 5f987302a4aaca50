package agent

import (
	"encoding/json"
	"math"
	"strconv"
	"time"
)

// A Prediction is one step's answer.
type Prediction struct {
	Model               int // index into the config's models
	Time, TargetTime    int64
	Value, Lower, Upper float64 // Lower and Upper are NaN while there is no interval
	Novelty             float64
	Ready               bool

	text *jsonText
}

// An Outcome sets a label beside the prediction that was published for it.
type Outcome struct {
	Model                           int
	TargetTime                      int64
	Actual, Predicted, Lower, Upper float64
	Baseline                        float64 // the last known value when the prediction was made
	Score                           float64 // the size of the error in half-widths; 0 without an interval
	Ready, Anomaly                  bool
	Glitch                          bool // Actual was too wild to be learnt
	Atoms                           int  // in the first learner's dictionary

	text *jsonText
}

// jsonText is the part of a model's messages that never changes, encoded once.
type jsonText struct {
	opening, unit string
}

func newJSONText(model, unit string) *jsonText {
	quoted := func(s string) string {
		text, _ := json.Marshal(s) // a string always encodes
		return string(text)
	}
	text := &jsonText{opening: `{"model":` + quoted(model)}
	if unit != "" {
		text.unit = `,"unit":` + quoted(unit)
	}
	return text
}

// AppendJSON appends the message of a prediction that came from an engine.
func (p *Prediction) AppendJSON(dst []byte) []byte {
	dst = append(append(dst, p.text.opening...), `,"time":`...)
	start := len(dst)
	dst = appendTime(dst, p.Time)
	sameTime := dst[start:]
	if dst = append(dst, `,"target_time":`...); p.TargetTime == p.Time {
		dst = append(dst, sameTime...)
	} else {
		dst = appendTime(dst, p.TargetTime)
	}
	dst = appendNumber(append(dst, `,"value":`...), p.Value)
	dst = appendNumber(append(dst, `,"lower":`...), p.Lower)
	dst = appendNumber(append(dst, `,"upper":`...), p.Upper)
	dst = appendNumber(append(dst, `,"novelty":`...), p.Novelty)
	dst = strconv.AppendBool(append(dst, `,"ready":`...), p.Ready)
	return append(append(dst, p.text.unit...), '}')
}

// AppendJSON appends the message of an outcome that came from an engine.
func (o *Outcome) AppendJSON(dst []byte) []byte {
	dst = append(dst, o.text.opening...)
	dst = appendTime(append(dst, `,"target_time":`...), o.TargetTime)
	dst = appendNumber(append(dst, `,"actual":`...), o.Actual)
	dst = appendNumber(append(dst, `,"predicted":`...), o.Predicted)
	dst = appendNumber(append(dst, `,"error":`...), o.Actual-o.Predicted)
	dst = appendNumber(append(dst, `,"score":`...), o.Score)
	dst = strconv.AppendBool(append(dst, `,"anomaly":`...), o.Anomaly)
	return append(dst, '}')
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
