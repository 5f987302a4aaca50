// Package summary tells a person how each model and monitor did over a whole replay.
package summary

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/incidents"
)

// A Summary adds up an engine's messages.
type Summary struct {
	cfg      *config.Config
	models   []tally
	monitors []incidents.Log
}

type tally struct {
	predictions, outcomes, intervals, covered, anomalies int64
	squares, widths                                      float64
	baselines                                            baseline.Guesses // their squared errors
	notices                                              []agent.Notice   // each kind once for each sensor
}

// New returns an empty summary of cfg's models and monitors.
func New(cfg *config.Config) *Summary {
	return &Summary{cfg, make([]tally, len(cfg.Models)), make([]incidents.Log, len(cfg.Monitors))}
}

// Prediction counts p.
func (s *Summary) Prediction(p *agent.Prediction) { s.models[p.Model].predictions++ }

// Outcome scores o. A glitch would swamp both errors alike, so it counts only as an anomaly.
func (s *Summary) Outcome(outcome *agent.Outcome) {
	o := outcome.Unwrapped()
	t := &s.models[o.Model]
	if o.Anomaly {
		t.anomalies++
	}
	if o.Glitch {
		return
	}
	t.outcomes++
	t.squares += (o.Actual - o.Predicted) * (o.Actual - o.Predicted)
	for i, guess := range (baseline.Guesses{o.Baseline, o.Yesterday, o.Typical}) {
		t.baselines[i] += (o.Actual - guess) * (o.Actual - guess)
	}
	if o.Ready {
		t.intervals++
		t.widths += (o.Upper - o.Lower) / 2
		if o.Lower <= o.Actual && o.Actual <= o.Upper {
			t.covered++
		}
	}
}

// Alarm notes a change of a monitor's state.
func (s *Summary) Alarm(a *agent.Alarm) { s.monitors[a.Monitor].Add(a, 20) }

// Notice keeps what needs doing about a sensor.
func (s *Summary) Notice(n agent.Notice) {
	i := slices.IndexFunc(s.cfg.Models, func(m config.Model) bool { return m.Name == n.Model })
	same := func(kept agent.Notice) bool { return kept.Text == n.Text && kept.Sensor == n.Sensor }
	if i >= 0 && n.Sensor != "" && !n.Routine && !slices.ContainsFunc(s.models[i].notices, same) {
		s.models[i].notices = append(s.models[i].notices, n)
	}
}

// Write prints a few lines for each model and monitor, given the engine's final status.
func (s *Summary) Write(w io.Writer, status agent.Status) {
	for i, model := range s.cfg.Models {
		t, m := &s.models[i], status.Models[model.Name]
		fmt.Fprintf(w, "%s: %d predictions, %d labels\n", model.Name, t.predictions, m.Samples)
		t.writeScores(w, model.Coverage, s.cfg.Sensors[model.Target].Unit, m.Hint)
		line(w, "skipped", "%d of %d steps", m.Skipped, m.Skipped+m.Steps)
		writeCounts(w, "", m.SkippedFor)
		for _, n := range t.notices {
			line(w, "warning", "%s%s: %s", n.Sensor, offBy(n.By), n.Text)
		}
		writeCounts(w, "left out", map[string]int64{
			"labels with no step to go to": m.Unmatched, "wild labels": m.Glitches, "times that could not be right": m.BadTimes,
		})
		writeCounts(w, "recovered", map[string]int64{
			"factors rebuilt": m.Repairs, "fresh starts, after a lasting shift or wild first readings": m.Resets, "passing faults unlearnt": m.Rollbacks,
		})
		if t.intervals == 0 && m.Waiting != "" {
			line(w, "waiting", "%s", m.Waiting)
		}
		if m.Samples > 0 {
			line(w, "budget", "%s", judgeBudget(m))
		}
	}
	for i, m := range s.cfg.Monitors {
		s.writeMonitor(w, m.Name, &s.monitors[i], status.Monitors[m.Name])
	}
}

func (s *Summary) writeMonitor(w io.Writer, name string, log *incidents.Log, m agent.MonitorStatus) {
	fmt.Fprintf(w, "%s: %d steps watched\n", name, m.Steps)
	if listed := int64(len(log.Latest)); listed < m.Alarms {
		line(w, "incidents", "%d, of which these are the last %d", m.Alarms, listed)
	} else {
		line(w, "incidents", "%d", m.Alarms)
	}
	for _, in := range log.Latest {
		line(w, "", "%s: %s", in.When(s.cfg.Timezone), in.Text)
	}
	writeCounts(w, "silent", map[string]int64{"times that a sensor had no value": int64(log.Silences)})
	line(w, "at the end", "%s", m.Text)
}

func (t *tally) writeScores(w io.Writer, coverage float64, unit, hint string) {
	if unit != "" {
		unit = " " + unit
	}
	if n := float64(t.outcomes); n > 0 {
		best := baseline.Best(t.baselines)
		ours, theirs, verdict := math.Sqrt(t.squares/n), math.Sqrt(t.baselines[best]/n), ""
		if hint == "" { // or beating it shows nothing
			verdict = ": " + baseline.Compare(ours, theirs)
		}
		line(w, "error", "%.4g%s RMS, beside %.4g for %s%s", ours, unit, theirs, baseline.Names[best], verdict)
	}
	if hint != "" {
		line(w, "hint", "%s", hint)
	}
	if n := float64(t.intervals); n > 0 {
		line(w, "coverage", "%.1f%% of labels within the %.4g%% interval, which was ±%.3g%s on average",
			100*float64(t.covered)/n, 100*coverage, t.widths/n, unit)
		line(w, "anomalies", "%d", t.anomalies)
	}
}

func offBy(d time.Duration) string {
	switch {
	case d > 0:
		return " is " + config.FormatDuration(d) + " ahead"
	case d < 0:
		return " is " + config.FormatDuration(-d) + " behind"
	}
	return ""
}

// writeCounts lists those that are not zero.
func writeCounts(w io.Writer, heading string, counts map[string]int64) {
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		if counts[what] > 0 {
			line(w, heading, "%d: %s", counts[what], what)
			heading = ""
		}
	}
}

func line(w io.Writer, heading, format string, args ...any) {
	fmt.Fprintf(w, "  %-10s %s\n", heading, fmt.Sprintf(format, args...))
}

func judgeBudget(m agent.ModelStatus) string {
	if m.BudgetTooSmall {
		return fmt.Sprintf("%d looks too small: replay with budget = %d, and keep it if the error falls", m.Budget, 2*m.Budget)
	}
	return fmt.Sprintf("%d looks large enough", m.Budget)
}
