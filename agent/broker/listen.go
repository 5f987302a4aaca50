package broker

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
)

// Listen passes each message under the filters to each, until ctx ends. It
// publishes nothing and has its own client id, so it can run beside an agent.
//
// Somebody is waiting for it, so it fails at once if the first attempt to
// connect fails or every filter is refused. Later losses are mended.
func Listen(ctx context.Context, settings config.MQTT, filters []string, log *slog.Logger, each func(Message)) error {
	return Watch(ctx, settings, Options{Filters: filters}, log, each)
}

// Watch is Listen with more options. It publishes only their Polls.
func Watch(ctx context.Context, settings config.MQTT, options Options, log *slog.Logger, each func(Message)) error {
	options.Availability = ""
	settings.ClientID = fmt.Sprintf("inkling-listen-%08x", rand.Uint32())
	c, err := New(settings, options, log)
	if err != nil {
		return err
	}
	c.failFast = true
	c.Start()
	defer func() { c.Close(time.Now().Add(time.Second)) }()

	heard := false
	for ctx.Err() == nil {
		if message, ok := c.Receive(); ok {
			each(message)
			heard = true
			continue
		}
		if refused := c.Stats().Refused; len(refused) > 0 && len(refused) == len(c.options.Filters) {
			return fmt.Errorf("%s refused the subscription to %q: check its access rules", settings.Broker, refused)
		}
		select {
		case <-c.Wake():
		case <-c.done:
			return fmt.Errorf("cannot connect to %s: %w", settings.Broker, c.failure)
		case <-ctx.Done():
		}
	}
	stats := c.Stats()
	if stats.Connections == 0 && !heard {
		return fmt.Errorf("cannot connect to %s: it has not answered", settings.Broker)
	}
	if stats.InboxDrops > 0 {
		log.Warn("messages came faster than they could be read", "dropped", stats.InboxDrops)
	}
	return nil
}
