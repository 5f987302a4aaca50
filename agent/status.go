package agent

import (
	"fmt"
	"math"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
)

// Status is the engine's part of the status message.
type Status struct {
	Models  map[string]ModelStatus  `json:"models"`
	Sensors map[string]SensorStatus `json:"sensors"`
}

// ModelStatus says how one model is doing. Its counts span restarts.
type ModelStatus struct {
	Samples            int64   `json:"samples"`    // labels learnt
	Dictionary         []int   `json:"dictionary"` // atoms, by learner
	Budget             int     `json:"budget"`
	BudgetTooSmall     bool    `json:"budget_too_small"`
	EffectiveDimension float64 `json:"effective_dimension"`
	Ready              bool    `json:"ready"`

	// Over about the last thousand labels; nil while there are none.
	Error         *float64 `json:"error"` // root mean square
	BaselineError *float64 `json:"baseline_error"`
	Coverage      *float64 `json:"coverage"`

	Waiting string `json:"waiting"` // why it is not predicting or not ready; empty when it is
	Clock   string `json:"clock"`   // "system", or "sensors" while it follows their stamps

	Steps      int64            `json:"steps"`
	Skipped    int64            `json:"skipped"`
	SkippedFor map[string]int64 `json:"skipped_for"` // by reason
	Unmatched  int64            `json:"unmatched_labels"`
	Glitches   int64            `json:"glitches"`  // labels too wild to learn
	BadTimes   int64            `json:"bad_times"` // stamps that were not believed
	Repairs    int64            `json:"repairs"`   // factors rebuilt after losing definiteness
}

// SensorStatus says what has been heard of one sensor since the agent started.
type SensorStatus struct {
	Age         *float64 `json:"age"` // seconds since its last reading; nil if there was none
	Readings    uint64   `json:"readings"`
	Unavailable uint64   `json:"unavailable"`
	Bad         uint64   `json:"bad"`
}

// Status describes the models and sensors at now.
func (e *Engine) Status(now int64) Status {
	status := Status{map[string]ModelStatus{}, map[string]SensorStatus{}}
	for _, m := range e.models {
		status.Models[m.Name] = m.status()
	}
	for i, sensor := range e.cfg.Sensors {
		counts := e.decoder.Counts(i)
		s := SensorStatus{Readings: counts.Readings, Unavailable: counts.Unavailable, Bad: counts.Bad}
		if e.heard[i] != never {
			s.Age = known(time.Duration(max(bounded(now)-e.heard[i], 0)).Round(time.Millisecond).Seconds())
		}
		status.Sensors[sensor.Name] = s
	}
	return status
}

func (m *model) status() ModelStatus {
	summary := m.committee.Summary()
	s := ModelStatus{
		Samples: summary.Samples, Dictionary: summary.Sizes, Budget: m.Budget, BudgetTooSmall: summary.Cramped,
		EffectiveDimension: summary.EffectiveDimension, Ready: summary.Ready,
		Error: known(summary.Error), BaselineError: known(summary.BaselineError), Coverage: known(summary.Coverage),
		Waiting: m.waitingFor(summary.Samples, summary.Ready), Clock: "system",
		Steps: m.counts.steps, SkippedFor: map[string]int64{}, Unmatched: m.counts.unmatched,
		Glitches: m.counts.glitches, BadTimes: m.counts.badTimes, Repairs: summary.Repairs,
	}
	if m.clock.following {
		s.Clock = "sensors"
	}
	skipped := func(reason string, steps int64) {
		if s.Skipped += steps; steps > 0 {
			s.SkippedFor[reason] = steps
		}
	}
	for i, steps := range m.counts.lacking {
		skipped("no value for "+m.inputName(m.inputs[i]), steps)
	}
	skipped("a gap in time", m.counts.gapSteps)
	return s
}

func (m *model) waitingFor(samples int64, ready bool) string {
	switch {
	case m.missing >= 0:
		return m.whyMissing(m.inputs[m.missing])
	case !m.stepped && samples == 0:
		return "there has been no step yet"
	case samples == 0:
		return fmt.Sprintf("there has been no label from %s yet", m.target().name)
	case !ready:
		return "there are too few labels for an interval yet"
	}
	return ""
}

func (m *model) whyMissing(input config.Input) string {
	switch s := m.bySensor[input.Sensor]; {
	case s.now.time == never:
		return s.name + " has not been heard from"
	case math.IsNaN(s.now.value):
		return s.name + " is unavailable"
	case input.Lag > 0 && s.stands(&s.now, m.clock.now):
		return "there is no history for " + m.inputName(input) + " yet"
	default:
		return s.name + " was older than its max_age"
	}
}

func (m *model) inputName(input config.Input) string {
	return lagged(m.bySensor[input.Sensor].name, input.Lag)
}

// lagged spells an input as the config does.
func lagged(name string, lag time.Duration) string {
	if lag == 0 {
		return name
	}
	return name + "@" + shortDuration(lag)
}

// shortDuration writes 1h for 1h0m0s.
func shortDuration(d time.Duration) string {
	switch {
	case d > 0 && d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d > 0 && d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return d.String()
}

func known(x float64) *float64 {
	if math.IsNaN(x - x) {
		return nil
	}
	return &x
}
