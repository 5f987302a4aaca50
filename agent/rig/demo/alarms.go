package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
)

// An alarmLog shows the freezer's alarms as they come, and holds them against the house's own record.
type alarmLog struct {
	out    io.Writer
	raised []time.Time
	ended  []time.Time
	on     bool
}

func (l *alarmLog) take(payload []byte) error {
	var m struct {
		Time        time.Time
		State, Text string
	}
	if err := json.Unmarshal(payload, &m); err != nil {
		return err
	}
	if m.State == "alarm" {
		l.raised = append(l.raised, m.Time)
	} else if l.on {
		l.ended = append(l.ended, m.Time)
	}
	if m.State == "alarm" || l.on {
		fmt.Fprintf(l.out, "%3d  %s %s: %s\n", m.Time.Sub(start)/day+1, m.Time.Format("15:04"), m.State, m.Text)
	}
	l.on = m.State == "alarm"
	return nil
}

func (l *alarmLog) conclude() error {
	for _, t := range l.raised {
		if t.After(doorOpened) && t.Before(doorShut) {
			fmt.Fprintf(l.out, "The freezer's door was left ajar, and the alarm came %.0f minutes later. False alarms: %d.\n", t.Sub(doorOpened).Minutes(), len(l.raised)-1)
			return nil
		}
	}
	return errors.New("the freezer's open door raised no alarm")
}
