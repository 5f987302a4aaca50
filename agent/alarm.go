package agent

import (
	"math"
	"strconv"

	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/ink/monitor"
)

// An AlarmSink is a Sink that also takes each change of a monitor's state, and each state that Restore loads.
type AlarmSink interface {
	Sink
	Alarm(*Alarm)
}

// An Alarm is a monitor's state from a time on.
type Alarm struct {
	Monitor int // index into the config's
	Time    int64
	State   string // "learning", "ok", "alarm" or "silent"
	Sensor  int    // that is at fault or silent: an index into the config's, or -1

	Value, UsualLow, UsualHigh float64 // NaN unless State is "alarm"

	verdict jobs.Verdict
	words   *alarmWords
}

// alarmWords are a monitor's names and units, by its own order of sensors.
type alarmWords struct {
	opening        string
	sensors        []int
	plain, escaped []term // the latter for a JSON string
}

type term struct{ name, unit string }

func newAlarmWords(l watchLayout) *alarmWords {
	w := &alarmWords{opening: `{"monitor":` + quoted(l.Name), sensors: l.Sensors}
	escape := func(s string) string { return quoted(s)[1 : len(quoted(s))-1] }
	for _, i := range l.Sensors {
		t := term{l.cfg.Sensors[i].Name, l.cfg.Sensors[i].Unit}
		if t.unit != "" {
			t.unit = " " + t.unit
		}
		w.plain, w.escaped = append(w.plain, t), append(w.escaped, term{escape(t.name), escape(t.unit)})
	}
	return w
}

func (a *Alarm) set(v *jobs.Verdict) {
	states := [...]string{jobs.Unstarted: "learning", jobs.Learning: "learning", jobs.Well: "ok", jobs.Alarmed: "alarm", jobs.Silent: "silent"}
	a.verdict, a.Time, a.State, a.Sensor = *v, v.Since, states[v.Condition], -1
	if v.Condition >= jobs.Alarmed {
		a.Sensor = a.words.sensors[v.Sensor]
	}
	if a.Value, a.UsualLow, a.UsualHigh = v.Value, v.Low, v.High; v.Condition != jobs.Alarmed {
		a.Value, a.UsualLow, a.UsualHigh = math.NaN(), math.NaN(), math.NaN()
	}
}

// Text says in a sentence how things stand, for an alarm that came from an engine.
func (a *Alarm) Text() string { return string(appendSentence(nil, &a.verdict, a.words.plain)) }

// AppendJSON appends the message of an alarm that came from an engine.
func (a *Alarm) AppendJSON(dst []byte) []byte {
	dst = appendTime(append(append(dst, a.words.opening...), `,"time":`...), a.Time)
	if dst = appendAll(dst, `,"state":"`, a.State, `","sensor":`); a.Sensor < 0 {
		dst = append(dst, "null"...)
	} else {
		dst = appendAll(dst, `"`, a.words.escaped[a.verdict.Sensor].name, `"`)
	}
	dst = appendNumber(append(dst, `,"value":`...), a.Value)
	dst = appendNumber(append(dst, `,"usual_low":`...), a.UsualLow)
	dst = appendNumber(append(dst, `,"usual_high":`...), a.UsualHigh)
	return append(appendSentence(append(dst, `,"text":"`...), &a.verdict, a.words.escaped), `"}`...)
}

func appendAll(dst []byte, texts ...string) []byte {
	for _, text := range texts {
		dst = append(dst, text...)
	}
	return dst
}

func appendSentence(dst []byte, v *jobs.Verdict, terms []term) []byte {
	switch {
	case v.Condition == jobs.Unstarted:
		return append(dst, "there has been no step yet"...)
	case v.Condition == jobs.Learning:
		return append(dst, "learning what is usual"...)
	case v.Condition == jobs.Well:
		return append(dst, "all is as usual"...)
	case v.Condition == jobs.Alarmed:
		return appendFinding(dst, &v.Finding, terms)
	case v.Lack == frames.NeverHeard:
		return appendAll(dst, terms[v.Sensor].name, " has not been heard from")
	case v.Lack == frames.Unavailable:
		return appendAll(dst, terms[v.Sensor].name, " is unavailable")
	}
	return appendAll(dst, terms[v.Sensor].name, " has gone quiet")
}

func appendFinding(dst []byte, f *monitor.Finding, terms []term) []byte {
	t, verb := terms[f.Sensor], " is "
	if f.Kind == monitor.Stuck {
		return append(strconv.AppendFloat(appendAll(dst, t.name, " has stuck at "), f.Value, 'g', 8, 64), t.unit...)
	} else if f.Averaged {
		verb = " has lately averaged "
	}
	// Two digits of the gap show it, and no more are of use.
	decimals := math.Pow10(int(max(0, min(1-math.Floor(math.Log10(max(f.Low-f.Value, f.Value-f.High, 1e-30))), 12))))
	round := func(x float64) float64 { return math.Round(x*decimals)/decimals + 0 } // adding 0 clears the sign of −0
	dst = appendAll(appendNumber(appendAll(dst, t.name, verb), round(f.Value)), t.unit, ", where ")
	if dst = appendNumber(dst, round(f.Low)); round(f.High) != round(f.Low) {
		dst = appendNumber(append(dst, " to "...), round(f.High))
	}
	switch dst = appendAll(dst, t.unit, " is usual"); {
	case f.Kind == monitor.TimeOfDay:
		return append(dst, " for this time of day"...)
	case f.Kind == monitor.Range:
		return dst
	case f.Beside < 0:
		return append(dst, " beside the other sensors"...)
	}
	return appendAll(dst, " for this ", terms[f.Beside].name)
}
