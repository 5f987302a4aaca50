// Package agent is the engine: readings and time go in, and messages come out.
//
// It does no I/O, reads no clock and runs on one goroutine, so the live agent
// and a replay of recorded data behave alike. Times are Unix nanoseconds.
package agent

import (
	"fmt"

	"github.com/inkling-edge/inkling/agent/config"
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

// An Engine runs every model of one config. After New it allocates only in Status and Restore.
type Engine struct {
	cfg     *config.Config
	sink    Sink
	source  Source
	decoder *sensors.Decoder
	models  []*model
	heard   []int64 // by sensor: when its last reading arrived, or never
}

// New returns an engine that has learnt nothing.
func New(cfg *config.Config, sink Sink, source Source) (*Engine, error) {
	decoder, err := sensors.NewDecoder(cfg.Specs(), cfg.Timezone)
	if err != nil {
		return nil, err
	}
	e := &Engine{cfg: cfg, sink: sink, source: source, decoder: decoder, heard: make([]int64, len(cfg.Sensors))}
	for i := range e.heard {
		e.heard[i] = never
	}
	return e, e.buildModels()
}

func (e *Engine) buildModels() (err error) {
	e.models = make([]*model, len(e.cfg.Models))
	for i := range e.models {
		if e.models[i], err = newModel(e.cfg, i, e.sink, e.source); err != nil {
			return fmt.Errorf("model %s: %w", e.cfg.Models[i].Name, err)
		}
	}
	return nil
}

// Decoder returns the decoder whose counts appear in the status, and whose counters are saved.
func (e *Engine) Decoder() *sensors.Decoder { return e.decoder }

// Observe takes the readings of one message or row, in order of time. It arrived at now.
func (e *Engine) Observe(now int64, readings []sensors.Reading) {
	now = bounded(now)
	for i := range readings {
		e.heard[readings[i].Sensor] = now
	}
	for _, m := range e.models {
		m.observe(now, readings)
	}
}

// Advance makes the steps that are due. Every message that arrived before now must have been observed.
func (e *Engine) Advance(now int64) { e.Observe(now, nil) }

// ClockJumped says that the times to come cannot be related to those before.
// Lags and predictions that await labels are dropped; what was learnt is kept.
func (e *Engine) ClockJumped() {
	e.decoder.ClockJumped()
	for _, m := range e.models {
		m.clock.jumped = true
	}
}

// Finish ends recorded data: it makes the step at the last instant, and learns the labels still held back.
func (e *Engine) Finish() {
	for _, m := range e.models {
		m.finish()
	}
}

// Changes returns a number that grows whenever there is something new to save.
func (e *Engine) Changes() uint64 {
	var changes uint64
	for _, m := range e.models {
		changes += m.changes
	}
	return changes
}
