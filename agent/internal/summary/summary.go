// Package summary tells a person how each model did over a whole replay.
package summary

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
)

// A Summary adds up an engine's messages.
type Summary struct {
	cfg    *config.Config
	models []tally
}

type tally struct {
	predictions, outcomes, intervals, covered, anomalies int64
	squares, baselineSquares, widths                     float64
}

// New returns an empty summary of cfg's models.
func New(cfg *config.Config) *Summary {
	return &Summary{cfg, make([]tally, len(cfg.Models))}
}

// Prediction counts p.
func (s *Summary) Prediction(p *agent.Prediction) { s.models[p.Model].predictions++ }

// Outcome scores o. A glitch would swamp both errors alike, so it counts only as an anomaly.
func (s *Summary) Outcome(o *agent.Outcome) {
	t := &s.models[o.Model]
	if o.Anomaly {
		t.anomalies++
	}
	if o.Glitch {
		return
	}
	t.outcomes++
	t.squares += (o.Actual - o.Predicted) * (o.Actual - o.Predicted)
	t.baselineSquares += (o.Actual - o.Baseline) * (o.Actual - o.Baseline)
	if o.Ready {
		t.intervals++
		t.widths += (o.Upper - o.Lower) / 2
		if o.Lower <= o.Actual && o.Actual <= o.Upper {
			t.covered++
		}
	}
}

// Write prints a few lines for each model, given the engine's final status.
func (s *Summary) Write(w io.Writer, status agent.Status) {
	for i, model := range s.cfg.Models {
		t, m := &s.models[i], status.Models[model.Name]
		unit := s.cfg.Sensors[model.Target].Unit
		if unit != "" {
			unit = " " + unit
		}
		fmt.Fprintf(w, "%s: %d predictions, %d labels learnt\n", model.Name, t.predictions, m.Samples)
		line := func(heading, format string, args ...any) {
			fmt.Fprintf(w, "  %-10s %s\n", heading, fmt.Sprintf(format, args...))
		}
		if t.outcomes > 0 {
			ours, baseline := math.Sqrt(t.squares/float64(t.outcomes)), math.Sqrt(t.baselineSquares/float64(t.outcomes))
			line("error", "%.4g%s RMS, beside %.4g for the last value: %s", ours, unit, baseline, compare(ours, baseline))
		}
		if n := float64(t.intervals); n > 0 {
			line("coverage", "%.1f%% of labels within the %g%% interval, which was ±%.3g%s on average",
				100*float64(t.covered)/n, math.Round(1e4*model.Coverage)/100, t.widths/n, unit)
			line("anomalies", "%d", t.anomalies)
		}
		line("skipped", "%d of %d steps", m.Skipped, m.Skipped+m.Steps)
		for _, reason := range slices.Sorted(maps.Keys(m.SkippedFor)) {
			line("", "%d: %s", m.SkippedFor[reason], reason)
		}
		for _, left := range []struct {
			count int64
			what  string
		}{
			{m.Unmatched, "labels that had no step to go to"},
			{m.Glitches, "wild labels"},
			{m.BadTimes, "times that could not be right"},
		} {
			if left.count > 0 {
				line("left out", "%d %s", left.count, left.what)
			}
		}
		if m.Repairs > 0 {
			line("repairs", "%d", m.Repairs)
		}
		if t.intervals == 0 && m.Waiting != "" {
			line("waiting", "%s", m.Waiting)
		}
		if m.Samples > 0 {
			line("budget", "%s", judgeBudget(m))
		}
	}
}

func compare(ours, baseline float64) string {
	switch {
	case ours < 0.995*baseline:
		return fmt.Sprintf("%.0f%% lower", 100*(1-ours/baseline))
	case ours > 1.005*baseline:
		return "worse"
	}
	return "no better"
}

func judgeBudget(m agent.ModelStatus) string {
	if m.BudgetTooSmall() {
		return fmt.Sprintf("%d looks too small for an effective dimension of %.0f; try budget = %d", m.Budget, m.EffectiveDimension, 2*m.Budget)
	}
	return fmt.Sprintf("%d looks large enough for an effective dimension of %.0f", m.Budget, m.EffectiveDimension)
}
