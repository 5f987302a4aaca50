// Package checkup says in words how a running agent is doing, and what to do about any part that is not well.
package checkup

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/live"
	"github.com/inkling-edge/inkling/agent/internal/plan"
)

// A Finding is about one part of an agent.
type Finding struct {
	Kind   string `json:"kind"` // "agent", "model", "monitor" or "sensor"
	Name   string `json:"name"`
	Text   string `json:"text"`
	Advice string `json:"advice,omitempty"` // empty if it is well
}

// Of returns a finding for each part that the status or the config has.
func Of(cfg *config.Config, s *live.Status, now time.Time) []Finding {
	found := ofAgent(cfg, s, now)
	for _, name := range cfg.Names() {
		_, isModel := s.Models[name]
		if _, isMonitor := s.Monitors[name]; !isModel && !isMonitor {
			found = append(found, Finding{"agent", cfg.Name, name + " is in the config, but not running", "restart the agent, so that it reads the config again"})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Models)) {
		text, advice := ofModel(s.Models[name])
		found = append(found, Finding{"model", name, text, advice})
	}
	for _, name := range slices.Sorted(maps.Keys(s.Monitors)) {
		text, advice := ofMonitor(s.Monitors[name], cfg.Timezone)
		found = append(found, Finding{"monitor", name, text, advice})
	}
	for _, sensor := range cfg.Sensors {
		if heard, runs := s.Sensors[sensor.Name]; runs && sensor.Topic != "" {
			text, advice := ofSensor(sensor, heard, slices.Contains(s.Refused, sensor.Topic))
			found = append(found, Finding{"sensor", sensor.Name, text, advice})
		}
	}
	return found
}

func ofAgent(cfg *config.Config, s *live.Status, now time.Time) (found []Finding) {
	note := func(applies bool, advice, format string, args ...any) {
		if applies {
			found = append(found, Finding{"agent", cfg.Name, fmt.Sprintf(format, args...), advice})
		}
	}
	note(true, "", "up for %s, in %s of the %s planned", roughly(float64(s.Uptime)), plan.FormatBytes(s.Memory.Used), plan.FormatBytes(s.Memory.Planned))
	made, err := time.Parse(time.RFC3339, s.Time)
	age := now.Sub(made).Abs()
	note(err == nil && age > 2*time.Minute, "if it is online, one of the two clocks is wrong", "this status is dated %s from now", roughly(age.Seconds()))
	note(s.Checkpoint.Error != "", "mend state_dir, or what is learnt will be lost at the next stop", "it cannot save: %s", s.Checkpoint.Error)
	note(s.Connections > 3 && s.Uptime/int64(s.Connections) < 600, "its log names the cause; another client may have the same id", "it has connected %d times", s.Connections)
	note(s.Drops.Oversize > 0, "raise max_payload, or narrow the sensors' topics", "%d messages were too large to read", s.Drops.Oversize)
	note(s.Drops.Inbox > 0, "narrow the sensors' topics, or give each model an every", "%d messages came too fast to use", s.Drops.Inbox)
	note(s.Drops.Outbox > 0, "the broker was away, or refuses them; the log says which", "%d of its messages could not be published", s.Drops.Outbox)
	return found
}

func ofModel(m agent.ModelStatus) (text, advice string) {
	const enoughLabels = 500 // to judge a model by
	switch {
	case m.Waiting != "" && m.Skipped > 0 && (m.Ready || m.Steps == 0):
		return "not predicting: " + m.Waiting, "see that sensor below; with fill_missing = true a model goes on without an input"
	case m.Waiting != "":
		return "waiting: " + m.Waiting, ""
	case m.Error == nil || m.BestBaselineError == nil:
		return fmt.Sprintf("predicting, after %d labels", m.Samples), m.Hint
	}
	text = fmt.Sprintf("error %.3g, beside %.3g for %s: %s", *m.Error, *m.BestBaselineError, m.BestBaseline, baseline.Compare(*m.Error, *m.BestBaselineError))
	if m.Coverage != nil {
		text += fmt.Sprintf("; %.0f%% within bounds", 100**m.Coverage)
	}
	switch {
	case m.Hint != "":
		advice = m.Hint
	case m.BudgetTooSmall:
		advice = fmt.Sprintf("try budget = %d", 2*m.Budget)
	case *m.Error >= *m.BestBaselineError && m.Samples < enoughLabels:
		text += fmt.Sprintf("; still learning, after %d labels", m.Samples)
	case *m.Error >= *m.BestBaselineError:
		advice = `add inputs that drive its target, or calendar = ["time_of_day"]; inkling replay compares choices`
	}
	return text, advice
}

func ofMonitor(m agent.MonitorStatus, zone *time.Location) (text, advice string) {
	since, _ := time.Parse(time.RFC3339, m.Since)
	text = fmt.Sprintf("%s since %s: %s", m.State, since.In(zone).Format("2 Jan 15:04"), m.Text)
	switch m.State {
	case "alarm":
		return text, "look at the device; if nothing is wrong, the alarm ends at accept_after, and a lower sensitivity raises fewer"
	case "silent":
		return text, "see that sensor below"
	}
	return m.Text, ""
}

func ofSensor(s config.Sensor, heard agent.SensorStatus, refused bool) (text, advice string) {
	const watch = "inkling watch shows each message, and why it gave no reading"
	switch {
	case refused:
		return "the broker refused the subscription to " + s.Topic, "allow it in the broker's access rules"
	case heard.Bad > heard.Readings:
		return fmt.Sprintf("%d of its messages could not be read", heard.Bad), "check its field and format; " + watch
	case heard.Age == nil:
		return "never heard on " + s.Topic, "check its topic and field, and the broker's access rules; " + watch
	case heard.Readings == 0:
		return "only ever unavailable", "check the device, and the sensor's min, max and missing"
	case s.MaxAge == 0 && *heard.Age > time.Hour.Seconds():
		return "silent for " + roughly(*heard.Age), `check its battery and its link; if it speaks only on change, set max_age = "never"`
	case s.MaxAge > 0 && *heard.Age > s.MaxAge.Seconds():
		return "silent for " + roughly(*heard.Age), "check its battery and its link, or raise its max_age"
	}
	return "heard " + roughly(*heard.Age) + " ago", ""
}

func roughly(seconds float64) string {
	d := time.Duration(seconds * 1e9)
	for _, unit := range [...]time.Duration{24 * time.Hour, time.Hour, time.Minute} {
		if d >= 2*unit {
			return config.FormatDuration(d.Round(unit))
		}
	}
	return fmt.Sprintf("%.0fs", seconds)
}

// Lines returns the findings as rows of tab-separated cells. Sensors that are well share one, so that all fits a screen.
func Lines(found []Finding) (lines []string) {
	var well []string
	for _, f := range found {
		if f.Kind == "sensor" && f.Advice == "" {
			well = append(well, f.Name)
		} else if lines = append(lines, f.Kind+" "+f.Name+"\t"+f.Text); f.Advice != "" {
			lines = append(lines, "\t→ "+f.Advice)
		}
	}
	if len(well) > 8 {
		well = append(well[:6], fmt.Sprintf("and %d more", len(well)-6))
	}
	if well != nil {
		lines = append(lines, "sensors heard\t"+strings.Join(well, ", "))
	}
	return lines
}
