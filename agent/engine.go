// Package agent is the engine: readings and time go in, and messages come out.
//
// It does no I/O, reads no clock and runs on one goroutine, so the live agent
// and a replay of recorded data behave alike. Times are Unix nanoseconds.
package agent

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

// A Sink takes the engine's messages. The pointers are valid during the call only.
type Sink interface {
	Prediction(*Prediction)
	Outcome(*Outcome)
	// Availability is called at a model's first step, and when it starts or stops skipping steps.
	Availability(model int, online bool)
}

// Source says where readings come from, which settles what a gap in time means.
type Source int

const (
	// Live data comes with frequent calls of Advance. A gap means that the agent
	// was not running, and its steps are not made up for.
	Live Source = iota
	// Recorded data has gaps wherever the sensors were silent, and steps go on through them.
	Recorded
)

// An Engine runs every model and monitor of one config. After New it allocates only in Status, AppendState and Restore.
type Engine struct {
	cfg     *config.Config
	sink    Sink
	source  Source
	decoder *sensors.Decoder

	models    []*model
	monitors  []*watcher
	pipelines []*pipeline // of the models, and then of the monitors

	heard []int64 // by sensor: when its last reading arrived, or never
	deaf  bool
}

// New returns an engine that has learnt nothing.
func New(cfg *config.Config, sink Sink, source Source) (*Engine, error) {
	decoder, err := sensors.NewDecoder(cfg.Specs(), cfg.Timezone)
	if err != nil {
		return nil, err
	}
	e := &Engine{cfg: cfg, sink: sink, source: source, decoder: decoder, heard: make([]int64, len(cfg.Sensors))}
	for i := range e.heard {
		e.heard[i] = instant.Never
	}
	e.models, e.monitors = make([]*model, len(cfg.Models)), make([]*watcher, len(cfg.Monitors))
	e.pipelines = make([]*pipeline, len(e.models)+len(e.monitors))
	for i, name := range cfg.Names() {
		if err := e.build(i); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return e, nil
}

// build makes pipeline i afresh.
func (e *Engine) build(i int) (err error) {
	if j := i - len(e.models); j < 0 {
		e.models[i], err = newModel(e.cfg, i, e.sink, e.source)
		e.pipelines[i] = e.models[i].pipeline
	} else {
		e.monitors[j], err = newWatcher(e.cfg, j, e.sink, e.source)
		e.pipelines[i] = e.monitors[j].pipeline
	}
	e.pipelines[i].frames.Listen(!e.deaf)
	return err
}

// Decoder returns the decoder whose counts appear in the status, and whose counters are saved.
func (e *Engine) Decoder() *sensors.Decoder { return e.decoder }

// Observe takes the readings of one message or row, in order of time. It arrived at now.
func (e *Engine) Observe(now int64, readings []sensors.Reading) {
	now = instant.Bounded(now)
	for i := range readings {
		e.heard[readings[i].Sensor] = now
	}
	for _, p := range e.pipelines {
		p.timeline.Observe(now, readings)
		p.frames.Foresee(readings)
	}
}

// Advance makes the steps that are due. Every message that arrived before now must have been observed.
func (e *Engine) Advance(now int64) { e.Observe(now, nil) }

// ClockJumped says that the times to come cannot be related to those before.
// Lags and predictions that await labels are dropped; what was learnt is kept.
func (e *Engine) ClockJumped() {
	e.decoder.ClockJumped()
	for _, p := range e.pipelines {
		p.timeline.ClockJumped()
	}
}

// Listening says whether readings can reach the engine from now on, as they can at first.
// While they cannot, steps go on from the values held, but teach nothing.
func (e *Engine) Listening(listening bool) {
	if e.deaf == listening {
		e.deaf = !listening
		for _, p := range e.pipelines {
			p.frames.Listen(listening)
		}
	}
}

// DelayLabels delivers each soft sensor's target readings that much later, after
// any step at that instant. It is for recorded data: room for the readings and
// steps in between is allocated as needed, up to [config.MaxPending] of each.
func (e *Engine) DelayLabels(by time.Duration) {
	for _, m := range e.models {
		if job, ok := m.job.(*jobs.SoftSensor); ok {
			m.frames.DelayLabels(int64(by), config.MaxPending)
			job.ExpectDelay(int64(by), config.MaxPending)
		}
	}
}

// ReadAhead has each step take its readings ahead from a recording, as far as its horizon.
// upcoming returns a sensor's first reading after a time.
func (e *Engine) ReadAhead(upcoming func(sensor int, after int64) (sensors.Reading, bool)) {
	for _, m := range e.models {
		m.frames.ReadAhead(upcoming)
	}
}

// Finish ends recorded data: it makes the step at the last instant, and learns the labels still held back.
func (e *Engine) Finish() {
	for _, p := range e.pipelines {
		p.timeline.Finish()
		p.frames.Finish()
	}
}

// Changes returns a number that grows whenever there is something new to save.
func (e *Engine) Changes() uint64 {
	var changes uint64
	for _, p := range e.pipelines {
		changes += p.frames.Changes() + p.job.Changes()
	}
	return changes
}

// Status describes the models, monitors and sensors at now.
func (e *Engine) Status(now int64) Status {
	status := Status{map[string]ModelStatus{}, map[string]SensorStatus{}, map[string]MonitorStatus{}}
	for _, m := range e.models {
		status.Models[m.name] = m.status()
	}
	for _, m := range e.monitors {
		status.Monitors[m.name] = m.status()
	}
	for i, sensor := range e.cfg.Sensors {
		counts := e.decoder.Counts(i)
		s := SensorStatus{Readings: counts.Readings, Unavailable: counts.Unavailable, Bad: counts.Bad}
		if e.heard[i] != instant.Never {
			s.Age = known(time.Duration(max(instant.Bounded(now)-e.heard[i], 0)).Round(time.Millisecond).Seconds())
		}
		status.Sensors[sensor.Name] = s
	}
	return status
}

// AppendState appends all that is needed to go on: at most StateBytes.
func (e *Engine) AppendState(dst []byte) []byte {
	var s snapshot
	for _, p := range e.pipelines {
		s.models = append(s.models, savedModel{name: p.name, code: p.code})
	}
	for i, sensor := range e.cfg.Sensors {
		if total, at, ok := e.decoder.Counter(i); ok {
			s.counters = append(s.counters, savedCounter{sensor.Name, total, at})
		}
	}
	c := state.Saver(dst)
	s.code(c)
	return c.Bytes()
}

// Restore loads saved state into a new engine. Models and monitors whose settings have changed
// too much, or whose state is unusable, start afresh and are listed. After an error the engine is as new.
func (e *Engine) Restore(saved []byte) (discarded []Discarded, err error) {
	s, err := readSnapshot(saved, e.cfg)
	if err != nil {
		return nil, err
	}
	for _, m := range s.models {
		if reason := e.restoreModel(m); reason != "" {
			discarded = append(discarded, Discarded{m.name, reason})
		}
	}
	for _, counter := range s.counters {
		if i := slices.IndexFunc(e.cfg.Sensors, func(s config.Sensor) bool { return s.Name == counter.name && s.Counter }); i >= 0 {
			e.decoder.SetCounter(i, counter.total, counter.at)
		}
	}
	return discarded, nil
}

// restoreModel returns why the model could not be loaded, or "".
func (e *Engine) restoreModel(saved savedModel) (reason string) {
	i := slices.IndexFunc(e.pipelines, func(p *pipeline) bool { return p.name == saved.name })
	if i < 0 {
		return "it is no longer in the config"
	}
	c := state.Loader(saved.bytes)
	if e.pipelines[i].code(c); c.Err() == nil {
		return ""
	}
	if changed, ok := errors.AsType[changedError](c.Err()); ok {
		return changed.Error() // found before anything was loaded
	}
	_ = e.build(i) // it was built once already
	return "its saved state is unusable: " + c.Err().Error()
}
