package broker

import (
	"log/slog"
	"math"
	"net"
	"net/url"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// This package relies on five things that paho does not document. paho_test.go has a test for each.
//
//  1. It numbers its own few packets from 1, so ids from firstID on are free for the window.
//  2. It answers a PUBREC of an id that it does not know with a PUBREL, which carries the window's QoS 2 exchanges.
//  3. It writes each packet in one call, so that packets of ours can come between.
//  4. It notices a passed read deadline at once, which is how a session is aborted.
//  5. It goes on however long its ping is unanswered, given the longest timeout. The session
//     pings for itself, since paho would hang up on a slow link while data is flowing.
const firstID = 0x8000

const maxControlPacket = 64 << 10 // paho sees no payloads, so this is only a backstop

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
		SetPingTimeout(math.MaxInt64).
		SetConnectTimeout(s.timeouts.answer).
		SetWriteTimeout(s.timeouts.answer).
		SetLogger(slog.New(slog.DiscardHandler)).
		SetDefaultPublishHandler(func(mqtt.Client, mqtt.Message) {}). // without one, nothing is acknowledged
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { s.lose(err) })
	if s.options.Availability != "" {
		options.SetWill(s.options.Availability, Offline, min(1, s.limits.qos), s.limits.retain)
	}
	return options
}
