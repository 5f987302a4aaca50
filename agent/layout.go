package agent

import (
	"cmp"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/agent/internal/timeline"
	"github.com/inkling-edge/inkling/ink"
	"github.com/inkling-edge/inkling/ink/committee"
)

// layout turns a model's config into the settings of its stages.
type layout struct {
	config.Model
	cfg      *config.Config
	inputs   []config.Input // in the order of a frame's values
	used     []int          // sensors, the target first
	ahead    []int          // and those whose readings are about the future
	calendar []string
}

// newLayout sorts the inputs by name, so that reordering the config loses no learning.
func newLayout(cfg *config.Config, index int) *layout {
	m := cfg.Models[index]
	l := &layout{Model: m, cfg: cfg, used: []int{m.Target}, calendar: slices.Sorted(slices.Values(m.Calendar))}
	l.inputs = slices.SortedFunc(slices.Values(m.Inputs), func(a, b config.Input) int {
		return cmp.Or(cmp.Compare(cfg.Sensors[a.Sensor].Name, cfg.Sensors[b.Sensor].Name), cmp.Compare(a.Lag, b.Lag))
	})
	if l.forecast() {
		l.inputs = slices.Insert(l.inputs, 0, config.Input{Sensor: m.Target})
	}
	for _, input := range l.inputs {
		if list := l.listOf(input.Sensor); !slices.Contains(*list, input.Sensor) {
			*list = append(*list, input.Sensor)
		}
	}
	return l
}

func (l *layout) listOf(sensor int) *[]int {
	if l.cfg.Sensors[sensor].Ahead {
		return &l.ahead
	}
	return &l.used
}

func (l *layout) forecast() bool { return l.Horizon > 0 }

// sensorName returns that of input i.
func (l *layout) sensorName(i int) string { return l.cfg.Sensors[l.inputs[i].Sensor].Name }

// inputName spells input i in a form that the config takes.
func (l *layout) inputName(i int) string { return lagged(l.sensorName(i), l.inputs[i].Lag) }

func (l *layout) timeline(source Source) timeline.Settings {
	s := timed(l.cfg, l.used, l.Every, source)
	s.Sensors[0].Drives = l.forecast() || len(l.used) == 1
	return s
}

// timed returns the settings of a timeline that all these sensors drive.
func timed(cfg *config.Config, indices []int, every time.Duration, source Source) timeline.Settings {
	s := timeline.Settings{Every: int64(every), Live: source == Live, Configured: len(cfg.Sensors)}
	for _, index := range indices {
		sensor := &cfg.Sensors[index]
		s.Sensors = append(s.Sensors, timeline.Sensor{Index: index, Name: sensorIdentity(*sensor, 0), Drives: true, TimeField: sensor.TimeField != ""})
	}
	return s
}

func (l *layout) frames() frames.Settings {
	s := frames.Settings{Every: int64(l.Every), Target: frames.EachReading, LateSteps: l.MaxPending, Configured: len(l.cfg.Sensors)}
	if l.forecast() {
		s.Target, s.Horizon, s.Curve = frames.EachStep, l.steps(l.Horizon), l.Curve
	}
	s.Sensors, s.Outlooks = framed(l.cfg, l.used), framed(l.cfg, l.ahead)
	for _, input := range l.inputs {
		s.Inputs = append(s.Inputs, frames.Input{
			Signal: slices.Index(*l.listOf(input.Sensor), input.Sensor), Lag: l.steps(input.Lag), Ahead: l.cfg.Sensors[input.Sensor].Ahead,
		})
	}
	return s
}

func (l *layout) steps(d time.Duration) int { return int(d / max(l.Every, 1)) }

func framed(cfg *config.Config, indices []int) (sensors []frames.Sensor) {
	for _, index := range indices {
		s := &cfg.Sensors[index]
		sensors = append(sensors, frames.Sensor{
			Index: index, Name: sensorIdentity(*s, 0), MaxAge: int64(s.MaxAge), Counter: s.Counter, Mean: s.Mean, Period: s.Period,
		})
	}
	return sensors
}

func (l *layout) job() jobs.Settings {
	target := &l.cfg.Sensors[l.Target]
	s := jobs.Settings{
		Every: int64(l.Every), Horizon: int64(l.Horizon), Curve: l.Curve, Calendar: l.calendar, Zone: l.cfg.Timezone,
		Waiting: l.MaxPending + 1, LabelWithin: int64(24 * time.Hour),
		Committee: committee.Options{
			Budget: l.Budget, Coverage: l.Coverage, Seed: l.Seed, Forecast: l.forecast(), Period: target.Period, FillMissing: l.FillMissing,
		},
	}
	s.Committee.Min, s.Committee.Max = limitsOf(target)
	if l.forecast() {
		if s.Waiting = int(l.Horizon / l.Every); target.Counter {
			s.Waiting += l.MaxPending // a step's label waits for the next total
		}
	}
	for _, input := range l.inputs {
		sensor := l.cfg.Sensors[input.Sensor]
		s.Inputs = append(s.Inputs, jobs.Input{Name: sensorIdentity(sensor, input.Lag), Period: sensor.Period, Ahead: sensor.Ahead})
	}
	for _, sensor := range l.used[1:] {
		s.LabelWithin = max(s.LabelWithin, int64(l.cfg.Sensors[sensor].MaxAge))
	}
	for _, learner := range l.Learners {
		member := committee.Learner{Bandwidth: learner.Bandwidth, Ridge: learner.Ridge, Window: learner.Window}
		if learner.Eviction == "error" {
			member.Eviction = ink.ByError
		}
		s.Committee.Learners = append(s.Committee.Learners, member)
	}
	return s
}

// limitsOf returns the least and the greatest value that a sensor can give, or nil. Its min
// and max apply before scaling, and a counter's to its total, whose rate is never negative.
func limitsOf(s *config.Sensor) (least, most *float64) {
	if least, most = s.Min, s.Max; s.Counter {
		least, most = new(0.0), nil
	}
	scaled := func(limit *float64) *float64 {
		if limit == nil {
			return nil
		}
		return new(float64(*limit*cmp.Or(s.Scale, 1)) + s.Offset)
	}
	if s.Scale < 0 {
		least, most = most, least
	}
	return scaled(least), scaled(most)
}
