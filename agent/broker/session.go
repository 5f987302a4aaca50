package broker

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

const (
	refusedCode      = 0x80     // in a SUBACK
	maxControlPacket = 64 << 10 // paho sees no payloads, so this is only a backstop
	disconnectMillis = 100
)

var errSilent = errors.New("the broker has stopped answering")

// A session is one connection, with a paho client of its own.
type session struct {
	*Client
	paho mqtt.Client
	conn *filter
	lost chan error

	acknowledged [windowSlots]atomic.Bool
	answered     chan struct{} // signalled at each acknowledgement

	silence  *time.Timer
	waiting  time.Time // since when an answer has been due
	progress uint32    // the filter's, when last looked at
}

// connect returns a session that is subscribed.
func (c *Client) connect(ctx context.Context) (*session, error) {
	credentials, err := loadCredentials(c.settings)
	if err != nil {
		return nil, err
	}
	conn, err := dial(ctx, c.settings, credentials.tls, c.timeouts.answer)
	if err != nil {
		return nil, err
	}
	s := &session{Client: c, lost: make(chan error, 1), answered: make(chan struct{}, 1), silence: time.NewTimer(0)}
	s.conn = newFilter(&timedConn{Conn: conn, timeout: c.timeouts.answer}, s)
	s.paho = mqtt.NewClient(s.pahoOptions(credentials.password))
	if err = s.complete(ctx, s.paho.Connect()); err == nil {
		err = s.subscribe(ctx)
	}
	if err != nil {
		s.abort()
		conn.Close() // paho may still be in its handshake, and lift the deadline
		return nil, err
	}
	return s, nil
}

func (s *session) pahoOptions(password string) *mqtt.ClientOptions {
	options := mqtt.NewClientOptions().
		AddBroker(s.settings.Broker).
		SetCustomOpenConnectionFn(func(*url.URL, mqtt.ClientOptions) (net.Conn, error) { return s.conn, nil }).
		SetClientID(s.settings.ClientID).
		SetUsername(s.settings.Username).
		SetPassword(password).
		SetProtocolVersion(4).
		SetCleanSession(true).
		SetAutoReconnect(false).
		SetOrderMatters(true).
		SetMaxIncomingPacketSize(maxControlPacket).
		SetKeepAlive(s.timeouts.keepAlive).
		SetPingTimeout(s.timeouts.answer).
		SetConnectTimeout(s.timeouts.answer).
		SetWriteTimeout(s.timeouts.answer).
		SetLogger(slog.New(slog.DiscardHandler)).
		SetDefaultPublishHandler(func(mqtt.Client, mqtt.Message) {}). // without one, nothing is acknowledged
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { s.lost <- err })
	if s.options.Availability != "" {
		options.SetWill(s.options.Availability, Offline, 1, true)
	}
	return options
}

// subscribe asks for QoS 0. With a clean session more would add no safety, and
// brokers drop a burst sooner when each message waits for an acknowledgement.
func (s *session) subscribe(ctx context.Context) error {
	if len(s.options.Filters) == 0 {
		return nil
	}
	wanted := make(map[string]byte)
	for _, filter := range s.options.Filters {
		wanted[filter] = 0
	}
	token := s.paho.SubscribeMultiple(wanted, nil)
	if err := s.complete(ctx, token); err != nil {
		return err
	}
	var refused []string
	for filter, code := range token.(*mqtt.SubscribeToken).Result() {
		if code == refusedCode {
			refused = append(refused, filter)
		}
	}
	slices.Sort(refused)
	s.refused.Store(&refused)
	if len(refused) > 0 {
		s.log.Error("the broker refused a subscription: check its access rules", "topics", refused)
	}
	return nil
}

// complete waits for the answer to a request that paho has just made.
func (s *session) complete(ctx context.Context, token mqtt.Token) error {
	s.expectAnswer()
	if err := s.await(ctx, token.Done(), nil); err != nil {
		return err
	}
	return token.Error()
}

func (s *session) expectAnswer() { s.waiting = time.Now() }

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
			progress := s.conn.progress.Load()
			if progress == s.progress {
				return errSilent
			}
			s.progress = progress
			s.expectAnswer()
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
		return err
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
	return s.complete(ctx, s.paho.Publish(s.options.Availability, 1, true, payload))
}

// abort ends the connection as a fault would, so that the will fires. Paho
// notices a passed deadline at once, but not a connection closed under it.
func (s *session) abort() {
	_ = s.conn.SetReadDeadline(time.Unix(1, 0)) // fails only if it is closed already
}
