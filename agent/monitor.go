package agent

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/ink/monitor"
)

// A watcher is a pipeline that raises alarms.
type watcher struct {
	*pipeline
	notifier
	job   *jobs.Monitor
	alarm Alarm // the latest
}

// MonitorStatus says how one monitor is doing. Its counts span restarts.
type MonitorStatus struct {
	State  string `json:"state"`
	Since  string `json:"since,omitempty"` // absent before its first step
	Text   string `json:"text"`
	Steps  int64  `json:"steps"`
	Alarms int64  `json:"alarms"`
}

// watchLayout turns a monitor's config into the settings of its stages.
type watchLayout struct {
	config.Monitor
	cfg *config.Config
}

// newWatchLayout sorts the sensors by name, so that reordering the config loses no learning.
func newWatchLayout(cfg *config.Config, index int) watchLayout {
	l := watchLayout{cfg.Monitors[index], cfg}
	l.Sensors = slices.SortedFunc(slices.Values(l.Sensors), func(a, b int) int { return cmp.Compare(cfg.Sensors[a].Name, cfg.Sensors[b].Name) })
	return l
}

func (l watchLayout) frames() frames.Settings {
	s := frames.Settings{Every: int64(l.Every), Sensors: framed(l.cfg, l.Sensors), Configured: len(l.cfg.Sensors)}
	for i := range l.Sensors {
		s.Inputs = append(s.Inputs, frames.Input{Signal: i})
	}
	return s
}

func (l watchLayout) options() monitor.Options {
	o := monitor.Options{LearnFor: l.LearnFor, Sensitivity: l.Sensitivity}
	if l.AcceptAfter != config.Never {
		o.AcceptAfter = l.AcceptAfter
	}
	for _, sensor := range l.Sensors {
		o.Sensors = append(o.Sensors, sensorIdentity(l.cfg.Sensors[sensor], 0))
	}
	return o
}

func (l watchLayout) identity() identity {
	return identity{"none, as a monitor", "[" + strings.Join(l.options().Sensors, ", ") + "]", "[]", savedDuration(l.Every)}
}

func newWatcher(cfg *config.Config, index int, sink Sink, source Source) (w *watcher, err error) {
	l := newWatchLayout(cfg, index)
	w = &watcher{notifier: notifier{sink, cfg, l.Name}, alarm: Alarm{Monitor: index, words: newAlarmWords(l)}}
	w.alarm.set(&jobs.Verdict{})
	w.job, err = jobs.NewMonitor(l.options(), cfg.Timezone, w)
	timing := timed(cfg, l.Sensors, l.Every, source)
	timing.Skewed, timing.Silences = w.skewed, true
	w.pipeline = newPipeline(l.Name, l.identity(), timing, l.frames(), w.job)
	return w, err
}

func (w *watcher) Changed(v *jobs.Verdict) {
	w.alarm.set(v)
	if sink, ok := w.sink.(AlarmSink); ok {
		sink.Alarm(&w.alarm)
	}
}

func (w *watcher) status() MonitorStatus {
	s := MonitorStatus{State: w.alarm.State, Text: w.alarm.Text(), Steps: w.job.Steps, Alarms: w.job.Alarms}
	if w.job.Verdict.Condition != jobs.Unstarted {
		s.Since = time.Unix(0, w.alarm.Time).UTC().Format(time.RFC3339Nano)
	}
	return s
}
