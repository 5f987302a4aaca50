package agent

import (
	"fmt"
	"math"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// Status is the engine's part of the status message.
type Status struct {
	Models   map[string]ModelStatus   `json:"models"`
	Sensors  map[string]SensorStatus  `json:"sensors"`
	Monitors map[string]MonitorStatus `json:"monitors"`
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
	Error             *float64 `json:"error"` // root mean square
	BaselineError     *float64 `json:"baseline_error"`
	BestBaseline      string   `json:"best_baseline"` // of the last value, the same time yesterday and the typical day
	BestBaselineError *float64 `json:"best_baseline_error"`
	Coverage          *float64 `json:"coverage"`

	Waiting string `json:"waiting"` // why it is not predicting or not ready; empty when it is
	Hint    string `json:"hint"`    // what looks wrong with its target, if anything
	Clock   string `json:"clock"`   // "system", or "sensors" while it follows their stamps

	Steps      int64            `json:"steps"`
	Skipped    int64            `json:"skipped"`
	SkippedFor map[string]int64 `json:"skipped_for"` // by reason
	Unmatched  int64            `json:"unmatched_labels"`
	Glitches   int64            `json:"glitches"`  // labels too wild to learn
	BadTimes   int64            `json:"bad_times"` // stamps that were not believed
	Repairs    int64            `json:"repairs"`   // factors rebuilt after losing definiteness
	Resets     int64            `json:"resets"`    // times that it started afresh
	Rollbacks  int64            `json:"rollbacks"` // passing faults that it unlearnt
}

// SensorStatus says what has been heard of one sensor since the agent started.
type SensorStatus struct {
	Age         *float64 `json:"age"` // seconds since its last reading; nil if there was none
	Readings    uint64   `json:"readings"`
	Unavailable uint64   `json:"unavailable"`
	Bad         uint64   `json:"bad"`
}

func (m *model) status() ModelStatus {
	l, job, clock := m.layout, m.job.Status(), m.timeline.Status()
	s := ModelStatus{
		Samples: job.Samples, Dictionary: job.Sizes, Budget: l.Budget, BudgetTooSmall: job.BudgetTooSmall,
		EffectiveDimension: job.EffectiveDimension, Ready: job.Ready,
		Error: known(job.Error), BaselineError: known(job.BaselineError), Coverage: known(job.Coverage),
		Waiting: waitingFor(l, job), Clock: "system",
		Steps: job.Steps, SkippedFor: map[string]int64{}, Unmatched: job.Unmatched,
		Glitches: job.Glitches, BadTimes: clock.BadTimes, Repairs: job.Repairs, Resets: job.Resets, Rollbacks: job.Rollbacks,
	}
	best := baseline.Best(job.Baselines)
	if s.BestBaselineError = known(job.Baselines[best]); s.BestBaselineError != nil {
		s.BestBaseline = baseline.Names[best]
	}
	if target := &l.cfg.Sensors[l.Target]; job.Constant {
		s.Hint = target.Name + " has never moved; check that the sensor works, and its topic, field or column"
	} else if job.RunningTotal && !target.Counter {
		s.Hint = target.Name + " looks like a running total; set counter = true for it, to predict its rate"
	}
	if clock.ByStamps {
		s.Clock = "sensors"
	}
	skipped := func(reason string, steps int64) {
		if s.Skipped += steps; steps > 0 {
			s.SkippedFor[reason] = steps
		}
	}
	for i, steps := range job.SkippedFor {
		skipped("no value for "+l.inputName(i), steps)
	}
	skipped("a gap in time", clock.GapSteps)
	return s
}

func waitingFor(l *layout, job jobs.Status) string {
	switch {
	case job.Reason.Useless:
		return whyLacking(l, job.Reason) + ", and without it the model is no better than its baseline"
	case job.Reason.Skips():
		return whyLacking(l, job.Reason)
	case !job.Stepped && job.Samples == 0:
		return "there has been no step yet"
	case job.Samples == 0:
		return fmt.Sprintf("there has been no label from %s yet", l.cfg.Sensors[l.Target].Name)
	case !job.Ready:
		return "there are too few labels for an interval yet"
	}
	return ""
}

func whyLacking(l *layout, r jobs.Reason) string {
	switch name := l.sensorName(r.Input); r.Lack {
	case frames.NeverHeard:
		return name + " has not been heard from"
	case frames.Unavailable:
		return name + " is unavailable"
	case frames.NotCovered, frames.Ended:
		return "the readings of " + name + " do not cover the horizon"
	case frames.NoHistory:
		return "there is no history for " + l.inputName(r.Input) + " yet"
	default:
		return name + " was older than its max_age"
	}
}

func known(x float64) *float64 {
	if math.IsNaN(x - x) {
		return nil
	}
	return &x
}
