// Package incidents gathers a monitor's alarms over a replay, in bounded memory.
package incidents

import (
	"time"

	"github.com/inkling-edge/inkling/agent"
)

// An Incident is one alarm, from its start to its end.
type Incident struct {
	Start, End int64
	Open       bool // it has no end yet
	Sensor     int
	Text       string
}

// When gives its start, and how long it lasted.
func (in Incident) When(zone *time.Location) string {
	start := time.Unix(0, in.Start).In(zone).Format(time.DateTime)
	if in.Open {
		return start + ", still on"
	}
	return start + ", for " + time.Duration(in.End-in.Start).String()
}

// A Log keeps a monitor's latest incidents.
type Log struct {
	Latest   []Incident
	Silences int
}

// Add takes a change of state, and keeps at most so many incidents.
func (l *Log) Add(a *agent.Alarm, most int) {
	if n := len(l.Latest); n > 0 && l.Latest[n-1].Open {
		l.Latest[n-1].End, l.Latest[n-1].Open = a.Time, false
	}
	switch a.State {
	case "silent":
		l.Silences++
	case "alarm":
		l.Latest = append(l.Latest[max(0, len(l.Latest)+1-most):], Incident{Start: a.Time, Open: true, Sensor: a.Sensor, Text: a.Text()})
	}
}
