package broker

import (
	"math"
	"net"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A barePaho is a connected paho client with nothing of ours around it.
type barePaho struct {
	net.Conn
	client mqtt.Client
	broker *peer
	writes atomic.Int64
	lost   chan error
}

func (b *barePaho) Write(p []byte) (int, error) {
	b.writes.Add(1)
	return b.Conn.Write(p)
}

func newBarePaho(t *testing.T, keepAlive time.Duration) *barePaho {
	m := newMock(t)
	conn, err := net.Dial("tcp", m.listener.Addr().String())
	require.NoError(t, err)
	b := &barePaho{Conn: conn, lost: make(chan error, 1)}
	b.client = mqtt.NewClient(mqtt.NewClientOptions().AddBroker(m.settings.Broker).SetAutoReconnect(false).SetKeepAlive(keepAlive).SetPingTimeout(math.MaxInt64).
		SetCustomOpenConnectionFn(func(*url.URL, mqtt.ClientOptions) (net.Conn, error) { return b, nil }).
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { b.lost <- err }))
	token := b.client.Connect()
	b.broker = m.accept()
	require.True(t, token.WaitTimeout(longestWait))
	return b
}

func TestPahoNumbersItsPacketsFromOne(t *testing.T) {
	b := newBarePaho(t, time.Hour)
	for id := range uint16(3) {
		b.client.Publish("t", 1, false, "")
		assert.Equal(t, id+1, expect[*packets.PublishPacket](b.broker).MessageID)
	}
}

func TestPahoReleasesAnUnknownPubrec(t *testing.T) {
	b := newBarePaho(t, time.Hour)
	pubrec := packets.NewControlPacket(packets.Pubrec).(*packets.PubrecPacket)
	pubrec.MessageID = firstID
	b.broker.send(pubrec)
	assert.EqualValues(t, firstID, expect[*packets.PubrelPacket](b.broker).MessageID)
}

func TestPahoWritesAPacketInOneCall(t *testing.T) {
	b := newBarePaho(t, time.Hour)
	b.client.Publish("t", 1, false, strings.Repeat("x", 5000))
	expect[*packets.PublishPacket](b.broker)
	b.client.Subscribe("t", 0, nil)
	b.broker.subscriptions()
	assert.EqualValues(t, 3, b.writes.Load())
}

func TestPahoNoticesAPassedReadDeadline(t *testing.T) {
	b := newBarePaho(t, time.Hour)
	require.NoError(t, b.SetReadDeadline(time.Unix(1, 0)))
	select {
	case err := <-b.lost:
		assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
	case <-time.After(longestWait):
		t.Fatal("it has not")
	}
}

func TestPahoPingsOnceAndThenWaits(t *testing.T) {
	b := newBarePaho(t, time.Second)
	expect[*packets.PingreqPacket](b.broker)
	require.NoError(t, b.broker.SetReadDeadline(time.Now().Add(2*time.Second)))
	_, err := packets.ReadPacket(b.broker)
	assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
}
