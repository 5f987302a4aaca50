package broker

import (
	"context"
	"slices"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// Limits on what is published and not yet acknowledged.
const (
	window      = 128
	windowQoS2  = 16 // Mosquitto holds 20 unfinished exchanges for a client
	windowBytes = 64 << 10
)

// A flight is a message given to paho and not yet acknowledged.
type flight struct {
	record
	token  mqtt.Token
	resent bool
}

func (s *session) send(r record) mqtt.Token {
	return s.paho.Publish(string(r.topic), r.qos, r.retained, r.payload)
}

// resend repeats what the last connection left unanswered, but only once: a
// message that the broker answers by hanging up must not make a loop.
func (s *session) resend() {
	held := len(s.unanswered)
	s.unanswered = slices.DeleteFunc(s.unanswered, func(f flight) bool { return f.resent })
	s.abandoned.Add(uint64(held - len(s.unanswered)))
	for i, f := range s.unanswered {
		s.unanswered[i] = flight{f.record, s.send(f.record), true}
	}
}

// pump moves the outbox to the broker, in order, until the connection fails or
// ctx ends. With untilEmpty it also returns once all is acknowledged.
func (s *session) pump(ctx context.Context, untilEmpty bool) error {
	for ctx.Err() == nil {
		s.retire()
		var more <-chan struct{}
		if s.fillWindow() {
			more = s.outbox.pushed
		}
		if len(s.unanswered) > 0 {
			if err := s.await(ctx, s.unanswered[0].token, more); err != nil {
				return err
			}
			continue
		}
		if untilEmpty {
			return nil
		}
		select {
		case <-more:
		case err := <-s.lost:
			return err
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// retire forgets the oldest flights that were acknowledged.
func (s *session) retire() {
	n := 0
	for n < len(s.unanswered) && succeeded(s.unanswered[n].token) {
		n++
	}
	if n > 0 {
		s.unanswered = slices.Delete(s.unanswered, 0, n)
		s.stalled.Store(false)
		s.waiting = time.Now()
	}
}

func succeeded(token mqtt.Token) bool {
	select {
	case <-token.Done():
		return token.Error() == nil
	default:
		return false
	}
}

// fillWindow sends from the outbox, and reports whether the window has room for more.
func (s *session) fillWindow() (room bool) {
	limit, bytes := window, 0
	if s.settings.QoS == 2 {
		limit = windowQoS2
	}
	if len(s.unanswered) == 0 {
		s.waiting = time.Now()
	}
	for _, f := range s.unanswered {
		bytes += f.size()
	}
	for len(s.unanswered) < limit && bytes < windowBytes {
		var body []byte // paho keeps it
		r, ok := s.outbox.pop(&body)
		if !ok {
			return true
		}
		s.unanswered = append(s.unanswered, flight{record: r, token: s.send(r)})
		bytes += r.size()
	}
	return false
}
