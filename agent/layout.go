package agent

import (
	"cmp"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/committee"
)

// layout is a model's settings, arranged as the engine needs them.
type layout struct {
	config.Model
	every, horizon int64
	inputs         []config.Input // in the order of the committee's vector; the calendar follows
	calendar       []string
	zone           *time.Location
	identity       identity
}

// newLayout sorts the inputs by name, so that reordering the config loses no learning.
func newLayout(cfg *config.Config, index int) layout {
	m := cfg.Models[index]
	l := layout{Model: m, every: int64(m.Every), horizon: int64(m.Horizon), zone: cfg.Timezone}
	l.inputs = slices.SortedFunc(slices.Values(m.Inputs), func(a, b config.Input) int {
		return cmp.Or(cmp.Compare(cfg.Sensors[a.Sensor].Name, cfg.Sensors[b.Sensor].Name), cmp.Compare(a.Lag, b.Lag))
	})
	if l.forecast() {
		l.inputs = slices.Insert(l.inputs, 0, config.Input{Sensor: m.Target})
	}
	l.calendar = slices.Sorted(slices.Values(m.Calendar))
	l.identity = l.newIdentity(cfg)
	return l
}

func (l *layout) forecast() bool { return l.horizon > 0 }

// width is the length of the committee's vector.
func (l *layout) width() int { return len(l.inputs) + calendarWidth(l.calendar) }

// lagSteps is how many steps back an input looks.
func (l *layout) lagSteps(input config.Input) int {
	return int(int64(input.Lag) / max(l.every, 1))
}

// waitingSteps is how many predictions can await their labels, the present step's included.
func (l *layout) waitingSteps() int {
	if l.forecast() {
		return int(l.horizon / l.every)
	}
	return l.MaxPending + 1
}

// sensors lists the sensors in use, the target first, and the longest lag of each in steps.
func (l *layout) sensors() (used, lags []int) {
	used, lags = []int{l.Target}, []int{0}
	for _, input := range l.inputs {
		i := slices.Index(used, input.Sensor)
		if i < 0 {
			i, used, lags = len(used), append(used, input.Sensor), append(lags, 0)
		}
		lags[i] = max(lags[i], l.lagSteps(input))
	}
	return used, lags
}

func (l *layout) committeeOptions() committee.Options {
	options := committee.Options{Budget: l.Budget, Coverage: l.Coverage, Seed: l.Seed, Forecast: l.forecast()}
	for _, learner := range l.Learners {
		member := committee.Learner{Bandwidth: learner.Bandwidth, Ridge: learner.Ridge, Window: learner.Window}
		if learner.Eviction == "error" {
			member.Eviction = ink.ByError
		}
		options.Learners = append(options.Learners, member)
	}
	return options
}
