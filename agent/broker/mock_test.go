package broker

import (
	"bufio"
	"bytes"
	"log/slog"
	"net"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

// longestWait bounds every wait. It is long because test machines are often busy.
const longestWait = 30 * time.Second

// A mock is a broker that the test plays by hand, one packet at a time.
type mock struct {
	t        *testing.T
	listener *net.TCPListener
	settings config.MQTT
	log      *slog.Logger

	connackV5 []byte // its answer when asked for its limits

	mu     sync.Mutex
	logged strings.Builder
}

func newMock(t *testing.T) *mock {
	t.Parallel()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	m := &mock{t: t, listener: listener, settings: config.MQTT{
		Broker: "tcp://" + listener.Addr().String(), ClientID: "agent", QoS: 1, MaxPayload: 1000,
	}}
	m.log = slog.New(slog.NewTextHandler(m, nil))
	return m
}

func (m *mock) Write(line []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.logged.Write(line)
}

func (m *mock) logs() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.logged.String()
}

func (m *mock) eventually(condition func() bool) {
	m.t.Helper()
	require.Eventually(m.t, condition, longestWait, time.Millisecond)
}

func (m *mock) awaitLog(text string) {
	m.t.Helper()
	m.eventually(func() bool { return strings.Contains(m.logs(), text) })
}

// start returns a client that retries quickly, and otherwise waits for as long as the test does.
func (m *mock) start(options Options, adjust ...func(*timeouts)) *Client {
	c, err := New(m.settings, options, m.log)
	require.NoError(m.t, err)
	c.timeouts.minBackoff, c.timeouts.answer, c.timeouts.outboxWait = time.Millisecond, longestWait, longestWait
	for _, f := range adjust {
		f(&c.timeouts)
	}
	c.Start()
	m.t.Cleanup(func() {
		c.stop()
		<-c.done
	})
	return c
}

// A peer is the broker's end of one connection.
type peer struct {
	net.Conn
	t       *testing.T
	in      *bufio.Reader
	connect *packets.ConnectPacket
}

func (p *peer) Read(b []byte) (int, error) { return p.in.Read(b) }

// answer takes the next connection, and answers its CONNECT with the code.
func (m *mock) answer(code byte) *peer {
	m.t.Helper()
	require.NoError(m.t, m.listener.SetDeadline(time.Now().Add(longestWait)))
	conn, err := m.listener.Accept()
	require.NoError(m.t, err)
	m.t.Cleanup(func() { conn.Close() })
	require.NoError(m.t, conn.SetDeadline(time.Now().Add(longestWait)))
	p := &peer{Conn: conn, t: m.t, in: bufio.NewReader(conn)}
	if start, _ := p.in.Peek(9); bytes.HasSuffix(start, []byte("MQTT\x05")) {
		_, _ = conn.Write(m.connackV5)
		_ = conn.(*net.TCPConn).CloseWrite()
		return m.answer(code)
	}
	p.connect = expect[*packets.ConnectPacket](p)
	connack := packets.NewControlPacket(packets.Connack).(*packets.ConnackPacket)
	connack.ReturnCode = code
	p.send(connack)
	return p
}

func (m *mock) accept() *peer { return m.answer(packets.Accepted) }

func (p *peer) send(packet packets.ControlPacket) { require.NoError(p.t, packet.Write(p)) }

func expect[P packets.ControlPacket](p *peer) P {
	p.t.Helper()
	packet, err := packets.ReadPacket(p)
	require.NoError(p.t, err)
	if _, ping := packet.(*packets.PingreqPacket); ping && reflect.TypeFor[P]() != reflect.TypeOf(packet) {
		return expect[P](p)
	}
	require.IsType(p.t, *new(P), packet)
	return packet.(P)
}

// subscriptions answers a SUBSCRIBE, refusing the filters under "secret/".
func (p *peer) subscriptions() []string {
	request := expect[*packets.SubscribePacket](p)
	reply := packets.NewControlPacket(packets.Suback).(*packets.SubackPacket)
	reply.MessageID, reply.ReturnCodes = request.MessageID, make([]byte, len(request.Topics))
	for i, filter := range request.Topics {
		if strings.HasPrefix(filter, "secret/") {
			reply.ReturnCodes[i] = refusedCode
		}
	}
	p.send(reply)
	return request.Topics
}

// acknowledge takes the next PUBLISH and returns its payload.
func (p *peer) acknowledge() string {
	p.t.Helper()
	packet := expect[*packets.PublishPacket](p)
	p.send(puback(packet.MessageID))
	return string(packet.Payload)
}
