package broker

import (
	"bufio"
	"strings"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
)

// strictConnack has a user property, a topic alias maximum, no retaining, QoS 0 and 100 bytes.
const strictConnack = "\x20\x16\x00\x00\x13" + "\x26\x00\x01k\x00\x01v" + "\x22\x00\x0A" + "\x25\x00" + "\x24\x00" + "\x27\x00\x00\x00\x64"

func TestABrokerThatHangsUpIsAskedForItsLimits(t *testing.T) {
	m := newMock(t)
	m.connackV5 = []byte(strictConnack)
	c := m.start(Options{Availability: "up"})
	c.Publish(t.Context(), []byte("large"), make([]byte, 100), 2, true)
	c.Publish(t.Context(), []byte("small"), nil, 2, true)
	p := m.accept()
	expect[*packets.PublishPacket](p)
	p.Close()

	p = m.accept()
	assert.False(t, p.connect.WillRetain || p.connect.WillQos > 0)
	for _, topic := range []string{"up", "small"} {
		got := expect[*packets.PublishPacket](p)
		assert.Equal(t, []any{topic, byte(0), false}, []any{got.TopicName, got.Qos, got.Retain})
	}
	assert.EqualValues(t, 1, c.Stats().OutboxDrops)
	assert.Regexp(t, "too large for the broker.* topic=large", m.logs())
}

func FuzzConnack(f *testing.F) {
	f.Add(strictConnack)
	f.Add("\x20\x02\x00\x01") // MQTT 3.1.1's refusal
	f.Fuzz(func(t *testing.T, stream string) {
		found, err := readConnackV5(bufio.NewReader(strings.NewReader(stream)))
		assert.True(t, found.qos <= 2 && found.packet >= 0 && (err == nil || found == unlimited))
	})
}
