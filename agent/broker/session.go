package broker

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

const disconnectMillis = 100

var (
	errSilent      = errors.New("the broker has stopped answering")
	errUnconfirmed = errors.New("the broker did not confirm the agent's first message")
)

// A session is one connection, with a paho client of its own.
type session struct {
	*Client
	paho   mqtt.Client
	conn   *filter
	lost   chan error
	echoes echoes

	stopChores context.CancelFunc // pings and polls

	acknowledged [windowSlots]atomic.Bool
	answered     chan struct{} // signalled at each acknowledgement

	silence *time.Timer
	waiting time.Time // since when an answer has been due
	pings   atomic.Int64
	pinged  int64 // pings sent by then
}

// connect returns a session that is subscribed.
func (c *Client) connect(ctx context.Context) (*session, error) {
	conn, password, err := c.dial(ctx)
	if err != nil {
		return nil, err
	}
	s := &session{Client: c, lost: make(chan error, 1), answered: make(chan struct{}, 1), silence: time.NewTimer(0)}
	s.conn = newFilter(&timedConn{Conn: conn, timeout: c.timeouts.answer}, s)
	s.paho = mqtt.NewClient(s.pahoOptions(password))
	var running context.Context
	running, s.stopChores = context.WithCancel(context.Background())
	if err = s.complete(ctx, s.paho.Connect()); err == nil {
		go s.pulse(running)
		c.listening.Store(true)
		err = s.subscribe(ctx)
	}
	if err != nil {
		s.abort()
		conn.Close() // paho may still be in its handshake, and lift the deadline
		return nil, err
	}
	for _, p := range c.options.Polls {
		go s.poll(running, p)
	}
	return s, nil
}

// lose tells whoever waits that the connection has failed. The first cause stands.
func (s *session) lose(cause error) {
	select {
	case s.lost <- cause:
	default:
	}
}

func (s *session) payloadLimit(topic []byte) int {
	if string(topic) == s.options.Readback {
		return s.options.Largest
	}
	return s.settings.MaxPayload
}

func (s *session) deliver(topic, payload []byte, retained bool) {
	if !s.echoes.isCopy(topic, payload, retained, time.Now) {
		s.inbox.push(record{topic: topic, payload: payload, retained: retained})
	}
}

func (s *session) skip(topic []byte, size int) {
	s.oversize.Add(1)
	s.log.Warn("skipped a message that is too large", "topic", string(topic[:min(len(topic), 128)]),
		"bytes", size, "max_payload", s.settings.MaxPayload)
}

// complete waits for the answer to a request that paho has just made.
func (s *session) complete(ctx context.Context, token mqtt.Token) error {
	s.expectAnswer()
	if err := s.await(ctx, token.Done(), nil); err != nil {
		return err
	}
	return token.Error()
}

func (s *session) expectAnswer() { s.waiting, s.pinged = time.Now(), s.pings.Load() }

// await returns when either channel is ready. It fails when the connection is
// lost or the answer is overdue, or ctx ends.
func (s *session) await(ctx context.Context, answer, other <-chan struct{}) error {
	for {
		s.silence.Reset(s.timeouts.answer - time.Since(s.waiting))
		select {
		case <-answer:
			return nil
		case <-other:
			return nil
		case err := <-s.lost:
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-s.silence.C:
			silence := s.conn.silence()
			overtaken := s.conn.pongs.Load() > s.pinged+1 // by the answer to a later ping; paho may have sent one too
			if silence >= s.timeouts.answer || overtaken {
				return errSilent
			}
			s.waiting = time.Now().Add(-silence)
		}
	}
}

// serve publishes until the connection fails or ctx ends.
func (s *session) serve(ctx context.Context) error {
	s.connected.Store(true)
	s.connections.Add(1)
	signal(s.inbox.pushed)
	s.log.Info("connected", "client_id", s.settings.ClientID)
	defer func() {
		s.abort()
		s.retire()
		s.connected.Store(false)
		signal(s.outbox.popped) // Publish may be waiting for room
	}()

	err := s.announce(ctx, Online)
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("%w: %w", errUnconfirmed, err)
	}
	s.resend()
	err = s.pump(ctx, false)
	if ctx.Err() != nil {
		s.farewell()
	}
	return err
}

// farewell sends the rest of the outbox and Offline. Only if the broker confirms
// that does it disconnect cleanly, since a clean disconnect cancels the will.
func (s *session) farewell() {
	ctx, cancel := context.WithDeadline(context.Background(), s.deadline)
	defer cancel()
	flushing, stopFlushing := context.WithTimeout(ctx, time.Until(s.deadline)/2)
	defer stopFlushing()
	if err := s.pump(flushing, true); err != nil {
		s.log.Warn("stopping with messages unsent", "error", err)
	}
	if s.announce(ctx, Offline) == nil {
		s.paho.Disconnect(disconnectMillis)
	}
}

// announce publishes the client's availability, past all that is queued.
func (s *session) announce(ctx context.Context, payload string) error {
	if s.options.Availability == "" {
		return nil
	}
	return s.complete(ctx, s.paho.Publish(s.options.Availability, min(1, s.limits.qos), s.limits.retain, payload))
}

// abort ends the connection as a fault would, so that the will fires.
func (s *session) abort() {
	s.stopChores()
	s.listening.Store(false)
	_ = s.conn.SetReadDeadline(time.Unix(1, 0)) // fails only if it is closed already
}
