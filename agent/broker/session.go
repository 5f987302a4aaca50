package broker

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/url"
	"slices"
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
	s := &session{Client: c, conn: newFilter(conn, c), lost: make(chan error, 1)}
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

// complete waits for the answer to a request that was just made.
func (s *session) complete(ctx context.Context, token mqtt.Token) error {
	s.waiting = time.Now()
	return s.await(ctx, token, nil)
}

// await returns when the token completes, with its error, or when wake is
// signalled. It fails when the connection is lost or silent, or ctx ends.
func (s *session) await(ctx context.Context, token mqtt.Token, wake <-chan struct{}) error {
	for {
		select {
		case <-token.Done():
			return token.Error()
		case <-wake:
			return nil
		case err := <-s.lost:
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(s.timeouts.answer - time.Since(s.waiting)):
			progress := s.conn.progress.Load()
			if progress == s.progress {
				return errSilent
			}
			s.progress, s.waiting = progress, time.Now()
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
		s.connected.Store(false)
		signal(s.outbox.popped) // Publish may be waiting for room
	}()

	if s.options.Availability != "" {
		s.paho.Publish(s.options.Availability, 1, true, Online)
	}
	s.resend()
	err := s.pump(ctx, false)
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
	if s.options.Availability != "" {
		flushing, cancel := context.WithTimeout(ctx, time.Until(s.deadline)/2)
		defer cancel()
		if err := s.pump(flushing, true); err != nil {
			s.log.Warn("stopping with messages unsent", "error", err)
		}
		if s.complete(ctx, s.paho.Publish(s.options.Availability, 1, true, Offline)) != nil {
			return
		}
	}
	s.paho.Disconnect(disconnectMillis)
}

// abort ends the connection as a fault would, so that the will fires. Paho
// notices a passed deadline at once, but not a connection closed under it.
func (s *session) abort() {
	_ = s.conn.SetReadDeadline(time.Unix(1, 0)) // fails only if it is closed already
}
