package agent

import (
	"fmt"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
)

// identity holds, as text, the settings without which a model's state means nothing.
type identity [len(identityKeys)]string

var identityKeys = [...]string{"target", "inputs", "calendar", "every", "horizon", "learners"}

func (l *layout) newIdentity(cfg *config.Config) identity {
	var inputs, learners []string
	for _, input := range l.inputs {
		inputs = append(inputs, sensorIdentity(cfg.Sensors[input.Sensor], input.Lag))
	}
	for _, learner := range l.Learners {
		learners = append(learners, fmt.Sprintf("bandwidth %g ridge %g window %d eviction %s",
			learner.Bandwidth, learner.Ridge, learner.Window, learner.Eviction))
	}
	list := func(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
	return identity{
		sensorIdentity(cfg.Sensors[l.Target], 0), list(inputs), list(l.calendar),
		shortDuration(l.Every), shortDuration(l.Horizon), list(learners),
	}
}

// sensorIdentity includes what changes the meaning of a sensor's numbers, and not where they come from.
func sensorIdentity(s config.Sensor, lag time.Duration) string {
	text := lagged(s.Name, lag)
	if s.Counter {
		text += " as a rate"
	}
	if s.Scale != 0 && s.Scale != 1 {
		text += fmt.Sprintf(" times %g", s.Scale)
	}
	if s.Offset != 0 {
		text += fmt.Sprintf(" plus %g", s.Offset)
	}
	return text
}

// changeTo describes the first difference, or returns "".
func (was identity) changeTo(now identity) string {
	for i, key := range identityKeys {
		if was[i] != now[i] {
			return fmt.Sprintf("its %s changed from %s to %s", key, was[i], now[i])
		}
	}
	return ""
}
