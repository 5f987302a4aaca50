package agent

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/ink/state"
)

// identity holds, as text, the settings without which a model's state means nothing.
type identity [len(identityKeys)]string

var identityKeys = [...]string{"target", "inputs", "calendar", "every", "horizon", "learners"}

func identityOf(l *layout) identity {
	cfg := l.cfg
	var inputs, learners []string
	for _, input := range l.inputs {
		inputs = append(inputs, sensorIdentity(cfg.Sensors[input.Sensor], input.Lag))
	}
	for _, learner := range l.Learners {
		learners = append(learners, fmt.Sprintf("bandwidth %g ridge %g window %d eviction %s",
			learner.Bandwidth, learner.Ridge, learner.Window, learner.Eviction))
	}
	horizon := savedDuration(l.Horizon)
	if l.Curve {
		horizon = "a curve of " + horizon
	}
	list := func(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
	return identity{
		sensorIdentity(cfg.Sensors[l.Target], 0), list(inputs), list(l.calendar),
		savedDuration(l.Every), horizon, list(learners),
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
	if s.Ahead {
		text += " ahead"
	}
	if s.Period > 0 {
		text += fmt.Sprintf(" around %g", s.Period)
	}
	return text
}

// lagged spells an input in a form that the config takes.
func lagged(name string, lag time.Duration) string {
	if lag == 0 {
		return name
	}
	return name + "@" + savedDuration(lag)
}

// savedDuration spells d as checkpoints hold it, and so can never change. It has
// 24h and 1m30s where [config.FormatDuration] has 1d and 90s.
func savedDuration(d time.Duration) string {
	switch {
	case d > 0 && d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d > 0 && d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return d.String()
}

const inputsKey, calendarKey = 1, 2

// items returns the entries of one of the lists. A name with ", " in it comes apart, and then matches none.
func (id identity) items(key int) []string {
	if text := strings.TrimSuffix(strings.TrimPrefix(id[key], "["), "]"); text != "" {
		return strings.Split(text, ", ")
	}
	return nil
}

func (id identity) sharesInput(other identity) bool {
	return slices.ContainsFunc([]int{inputsKey, calendarKey}, func(key int) bool {
		return slices.ContainsFunc(id.items(key), func(item string) bool { return slices.Contains(other.items(key), item) })
	})
}

func (id *identity) code(c *state.Codec) {
	for i := range id {
		c.String(&id[i])
	}
}

// A changedError says that a saved model had other settings.
type changedError struct{ key, was, now string }

func (e changedError) Error() string {
	return fmt.Sprintf("its %s changed from %s to %s", e.key, e.was, e.now)
}

// check saves id, or fails at its first difference from the saved one. Inputs may differ, so long as one is left.
func (id identity) check(c *state.Codec) {
	was := id
	was.code(c)
	for i, key := range identityKeys {
		if kept := (i == inputsKey || i == calendarKey) && was.sharesInput(id); was[i] != id[i] && !kept {
			c.Fail(changedError{key, was[i], id[i]})
		}
	}
}
