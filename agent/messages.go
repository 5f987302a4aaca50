package agent

import (
	"strconv"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// A Prediction is one step's answer.
type Prediction struct {
	Model               int // index into the config's models
	Time, TargetTime    int64
	Value, Lower, Upper float64 // Lower and Upper are NaN while there is no interval
	Novelty             float64
	Ready               bool

	missing jobs.InputSet
	text    *jsonText
}

// An Outcome sets a label beside the prediction that was published for it.
type Outcome struct {
	Model                           int
	TargetTime                      int64
	Actual, Predicted, Lower, Upper float64
	Baseline                        float64 // the last known value when the prediction was made
	Score                           float64 // the error over the distance to the bound on that side; 0 without an interval
	Ready, Anomaly                  bool
	Glitch                          bool // Actual was too wild to be learnt
	Atoms                           int  // in the first learner's dictionary

	// If Daily is set, these are the other baselines: the value at the same time yesterday, and its mean over the last week.
	Yesterday, Typical float64
	Daily              bool

	missing jobs.InputSet
	text    *jsonText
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
	dst = p.text.appendMissing(dst, &p.missing)
	return append(append(dst, p.text.unit...), '}')
}

// AppendJSON appends the message of an outcome that came from an engine.
func (o *Outcome) AppendJSON(dst []byte) []byte {
	dst = append(dst, o.text.opening...)
	dst = appendTime(append(dst, `,"target_time":`...), o.TargetTime)
	dst = appendNumber(append(dst, `,"actual":`...), o.Actual)
	dst = appendNumber(append(dst, `,"predicted":`...), o.Predicted)
	dst = appendNumber(append(dst, `,"error":`...), baseline.Near(o.Actual, o.Predicted, o.text.period)-o.Predicted)
	dst = appendNumber(append(dst, `,"score":`...), o.Score)
	dst = strconv.AppendBool(append(dst, `,"anomaly":`...), o.Anomaly)
	return append(o.text.appendMissing(dst, &o.missing), '}')
}

// Missing names the sensors that had no value, and were filled in.
func (p *Prediction) Missing() (names []string) {
	if p.text != nil {
		p.text.missing(&p.missing, func(i int) { names = append(names, p.text.sensors[i]) })
	}
	return names
}

// Unwrapped returns o ready for arithmetic. If its target has a period, whole turns are added so that Predicted lies
// between the bounds, and all lie near Actual. If it has no daily baselines, the last value stands in for them.
func (o Outcome) Unwrapped() Outcome {
	if !o.Daily {
		o.Yesterday, o.Typical = o.Baseline, o.Baseline
	}
	if o.text == nil || o.text.period == 0 {
		return o
	}
	for _, guess := range [...]*float64{&o.Predicted, &o.Baseline, &o.Yesterday, &o.Typical} {
		*guess = baseline.Near(*guess, o.Actual, o.text.period)
	}
	o.Lower, o.Upper = baseline.Near(o.Lower, o.Predicted, o.text.period), baseline.Near(o.Upper, o.Predicted, o.text.period)
	return o
}
