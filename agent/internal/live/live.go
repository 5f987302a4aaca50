// Package live runs the engine against a broker, a clock and a state folder.
//
// One goroutine owns the engine. The network and the disk have their own, and
// meet it only through bounded queues, so neither can hold it up for long.
package live

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/host"
	"github.com/inkling-edge/inkling/agent/internal/plan"
	"github.com/inkling-edge/inkling/agent/internal/ratelog"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

const (
	tick        = 100 * time.Millisecond
	statusEvery = 30 * time.Second

	// From the signal to stop, the engine has drainTime for the messages that are
	// waiting. The checkpoint and the farewell then share the rest of stopTime.
	drainTime = 300 * time.Millisecond
	stopTime  = 1700 * time.Millisecond
)

// A runner is the live agent.
type runner struct {
	cfg  *config.Config
	plan plan.Plan
	log  *slog.Logger
	root topic.Root

	clock     *clock
	engine    *agent.Engine
	client    *broker.Client
	publisher *publisher
	keeper    *keeper
	announcer *announcer // nil without discovery

	listening   func() bool
	chained     bool // some sensor names one of this agent's own topics
	reported    broker.Stats
	badPayloads []uint64 // by sensor, as last logged
	warned      bool     // of sensors never heard from
	statusAlarm alarm
	watchdog    alarm
}

// Run is the agent. It returns nil once ctx has ended and the state is saved,
// or an error if it cannot start.
func Run(ctx context.Context, cfg *config.Config, version string, log *slog.Logger) error {
	working, stopWorking := context.WithCancel(context.Background())
	defer stopWorking()
	deadline := make(chan time.Time, 1)
	context.AfterFunc(ctx, func() {
		deadline <- time.Now().Add(stopTime)
		time.AfterFunc(drainTime, stopWorking)
	})

	r, err := newRunner(working, cfg, version, log)
	if err != nil {
		return err
	}
	log.Info("started", "name", cfg.Name, "version", version, "models", len(cfg.Models), "monitors", len(cfg.Monitors), "memory_plan", plan.FormatBytes(r.plan.TotalBytes))
	r.engine.Listening(false)
	r.engine.Advance(r.clock.wall(r.clock.elapsed())) // nobody listened since the checkpoint
	r.client.Start()
	r.notify("READY=1") // the broker may be days away, and nothing should wait for it
	r.loop(ctx)

	log.Info("stopping")
	r.notify("STOPPING=1")
	for working.Err() == nil && r.drain(working) {
	}
	r.stop(<-deadline)
	return nil
}

// newRunner restores the saved state. Publishing never waits once working has ended.
func newRunner(working context.Context, cfg *config.Config, version string, log *slog.Logger) (_ *runner, err error) {
	r := &runner{
		cfg: cfg, plan: plan.For(cfg), log: ratelog.New(log), root: topic.Of(cfg), clock: newClock(),
		badPayloads: make([]uint64, len(cfg.Sensors)),
	}
	options := broker.Options{Availability: r.root.Availability(), Polls: cfg.Polls, Largest: plan.LargestMessage(cfg), Now: r.clock.elapsed}
	for _, s := range cfg.Sensors {
		if s.Topic != "" {
			options.Filters = append(options.Filters, s.Topic)
		}
	}
	r.chained = slices.ContainsFunc(options.Filters, r.ownTopic)
	if cfg.HomeAssistant.Discovery {
		r.announcer = newAnnouncer(cfg, version, r.log)
		options.Readback = r.announcer.ConfigTopic
		options.Filters = append(options.Filters, r.announcer.ConfigTopic, r.announcer.BirthTopic)
	}
	if r.client, err = broker.New(cfg.MQTT, options, log); err != nil {
		return nil, err
	}
	r.listening, r.publisher = r.client.Listening, newPublisher(working, cfg, r.client, r.log)
	if r.engine, err = agent.New(cfg, r.publisher, agent.Live); err != nil {
		return nil, err
	}
	if timeout := host.WatchdogTimeout(); timeout > 0 {
		r.watchdog.repeat(timeout / 3)
	}
	r.statusAlarm.repeat(statusEvery)
	r.keeper, err = openKeeper(cfg, r.engine, log, thisMachine())
	return r, err
}

func (r *runner) loop(ctx context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ctx.Err() == nil {
		r.attend()
		if r.drain(ctx) {
			continue
		}
		select {
		case <-r.client.Wake():
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

// attend does whatever has fallen due.
func (r *runner) attend() {
	if r.client.Stats().Connections != r.reported.Connections {
		r.introduce()
	}
	if r.statusAlarm.rings() {
		r.review()
	}
	if r.announcer != nil {
		r.announcer.attend(r.publisher)
	}
	r.keeper.attend()
	if r.watchdog.rings() {
		r.notify("WATCHDOG=1")
	}
}

// drain feeds the engine the waiting messages, for one tick at most, and reports whether more may wait.
func (r *runner) drain(ctx context.Context) (more bool) {
	if jump := r.clock.follow(); jump != 0 {
		r.log.Warn("the clock was set; pending forecasts and lags are dropped, learning is kept", "by", jump.Round(time.Second))
		r.engine.ClockJumped()
	}
	began := r.clock.elapsed()
	for {
		// Read before the inbox is, so that no message still to come is older.
		now := r.clock.elapsed()
		message, ok := r.client.Receive()
		if !ok {
			r.engine.Advance(r.clock.wall(now))
			r.engine.Listening(r.listening())
			return false
		}
		r.engine.Listening(true)
		message.Arrival = r.clock.wall(message.Arrival)
		r.handle(message)
		if now-began > int64(tick) || ctx.Err() != nil {
			r.engine.Advance(message.Arrival)
			return true
		}
	}
}

func (r *runner) handle(m broker.Message) {
	if r.announcer != nil && r.announcer.handle(m, r.publisher) {
		return
	}
	if r.ownTopic(m.Topic) && !r.chained {
		return // caught by a wildcard; each prediction would cause the next
	}
	if readings := r.engine.Decoder().Decode(m.Topic, m.Payload, m.Arrival, m.Retained); len(readings) > 0 {
		r.engine.Observe(m.Arrival, readings)
	}
}

func (r *runner) ownTopic(name string) bool { return strings.HasPrefix(name, string(r.root)) }

func (r *runner) stop(deadline time.Time) {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		r.client.Close(deadline)
	}()
	r.keeper.close(deadline)
	<-closed
}

func (r *runner) notify(notice string) {
	if err := host.Notify(notice); err != nil {
		r.log.Warn("cannot notify systemd", "error", err)
	}
}
