package rig

import (
	"bufio"
	"crypto/rand"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// A wireClient writes packets straight to its socket, far faster than a client library does.
type wireClient struct {
	t   *testing.T
	in  *bufio.Reader
	out *bufio.Writer
}

func dialSensor(t *testing.T, b *testbed.Broker) *wireClient {
	t.Helper()
	conn, err := net.Dial("tcp", b.Addr())
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	c := &wireClient{t, bufio.NewReaderSize(conn, 64<<10), bufio.NewWriterSize(conn, mebibyte)}
	connect := packets.NewControlPacket(packets.Connect).(*packets.ConnectPacket)
	connect.ProtocolName, connect.ProtocolVersion, connect.CleanSession = "MQTT", 4, true
	connect.ClientIdentifier = rand.Text()[:20]
	c.request(connect)
	return c
}

// request sends a packet and waits for its answer.
func (c *wireClient) request(p packets.ControlPacket) {
	c.t.Helper()
	require.NoError(c.t, p.Write(c.out))
	require.NoError(c.t, c.out.Flush())
	_, err := packets.ReadPacket(c.in)
	require.NoError(c.t, err)
}

// burst publishes messages [from, to) without waiting for anything.
func (c *wireClient) burst(from, to int, message func(i int) (topic, payload string)) {
	c.t.Helper()
	p := packets.NewControlPacket(packets.Publish).(*packets.PublishPacket)
	for i := from; i < to; i++ {
		topic, payload := message(i)
		p.TopicName, p.Payload = topic, []byte(payload)
		_ = p.Write(c.out) // Flush reports it
	}
	require.NoError(c.t, c.out.Flush())
}

// ping returns once the broker has read all that was sent.
func (c *wireClient) ping() { c.request(packets.NewControlPacket(packets.Pingreq)) }

// A link stands between the agent and its broker, as a network that can fail.
type link struct {
	mute atomic.Bool // what the agent sends is lost, so the broker seems frozen to it

	mu    sync.Mutex
	conns []net.Conn
}

// interpose puts a link in the agent's way from its next start.
func (s *site) interpose() *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(s.t, err)
	l := new(link)
	s.t.Cleanup(func() {
		listener.Close()
		l.cut()
	})
	s.url = "tcp://" + listener.Addr().String()
	go func() {
		for {
			agent, err := listener.Accept()
			if err != nil {
				return
			}
			go l.carry(agent, s.broker.Addr())
		}
	}()
	return l
}

func (l *link) carry(agent net.Conn, address string) {
	defer agent.Close()
	broker, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	l.mu.Lock()
	l.conns = append(l.conns, agent, broker)
	l.mu.Unlock()
	go func() {
		defer broker.Close()
		_, _ = io.Copy(mutable{broker, &l.mute}, agent)
	}()
	_, _ = io.Copy(agent, broker)
}

type mutable struct {
	w    io.Writer
	mute *atomic.Bool
}

func (m mutable) Write(p []byte) (int, error) {
	if m.mute.Load() {
		return len(p), nil
	}
	return m.w.Write(p)
}

// cut drops the connections. The agent comes back, and publishes its status.
func (l *link) cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, conn := range l.conns {
		conn.Close()
	}
	l.conns = nil
}
