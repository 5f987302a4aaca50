package broker

import (
	"context"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
)

// pulse pings the broker until ctx ends, and loses the session if no byte at all comes back.
func (s *session) pulse(ctx context.Context) {
	for {
		select {
		case <-time.After(s.timeouts.keepAlive / 2):
		case <-ctx.Done():
			return
		}
		s.pings.Add(1)
		if _, err := s.conn.Write([]byte{pingRequest, 0}); err != nil {
			s.lose(err)
			return
		}
		if s.conn.silence() > s.timeouts.keepAlive/2+s.timeouts.answer {
			s.lose(errSilent)
			return
		}
	}
}

// poll asks a device to speak, until ctx ends. A request is worthless later, so it does not go by the outbox.
func (s *session) poll(ctx context.Context, p config.Poll) {
	packet := appendPublish(nil, record{topic: []byte(p.Topic), payload: []byte(p.Payload)}, 0)
	ticker := time.NewTicker(p.Every)
	defer ticker.Stop()
	for {
		if _, err := s.conn.Write(packet); err != nil {
			s.lose(err)
			return
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}
