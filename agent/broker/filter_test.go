package broker

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

const testLimit = 20

type readerConn struct {
	net.Conn
	r io.Reader
}

func (c readerConn) Read(p []byte) (int, error) { return c.r.Read(p) }

// A diary is a receiver that notes what it is given.
type diary []string

func (d *diary) payloadLimit([]byte) int { return testLimit }

func (d *diary) deliver(topic, payload []byte, retained bool) {
	*d = append(*d, fmt.Sprintf("%s %q %t", topic, payload, retained))
}

func (d *diary) skip(topic []byte, size int) {
	*d = append(*d, fmt.Sprintf("%.8s skipped %d", topic, size))
}

func (d *diary) acknowledge(id int) bool { return id >= firstID }

func publish(topic, payload string, qos byte, id uint16) *packets.PublishPacket {
	p := packets.NewControlPacket(packets.Publish).(*packets.PublishPacket)
	p.TopicName, p.Payload, p.Qos, p.MessageID = topic, []byte(payload), qos, id
	return p
}

func puback(id uint16) packets.ControlPacket {
	p := packets.NewControlPacket(packets.Puback).(*packets.PubackPacket)
	p.MessageID = id
	return p
}

func wire(t testing.TB, all ...packets.ControlPacket) []byte {
	var stream bytes.Buffer
	for _, p := range all {
		require.NoError(t, p.Write(&stream))
	}
	return stream.Bytes()
}

func TestFilterLiftsMessagesAndPassesTheRest(t *testing.T) {
	retained := publish("kept", "21.5", 0, 0)
	retained.Retain = true
	stream := wire(t, retained, puback(7), puback(firstID), packets.NewControlPacket(packets.Pingresp),
		publish("exact", strings.Repeat("x", testLimit), 1, 300),
		publish("big", strings.Repeat("x", 100_000), 1, 301),
		publish(strings.Repeat("t", maxTopic+1), "1", 0, 0),
		publish("empty", "", 0, 0))

	var got diary
	passed, err := io.ReadAll(newFilter(readerConn{r: iotest.OneByteReader(bytes.NewReader(stream))}, &got))
	require.NoError(t, err)
	assert.Equal(t, diary{`kept "21.5" true`, `exact "xxxxxxxxxxxxxxxxxxxx" false`,
		"big skipped 100000", "tttttttt skipped 1", `empty "" false`}, got)
	assert.Equal(t, wire(t, puback(7), publish("-", "", 1, 300), publish("-", "", 1, 301)), passed)
}

func TestFilterRefusesMalformedPackets(t *testing.T) {
	for _, stream := range []string{"\x30\xFF\xFF\xFF\xFF\x01", "\x30\x01a", "\x30\x03\x00\x02a", "\x32\x03\x00\x01a", "\x36\x05\x00\x01a\x00\x01"} {
		_, err := io.ReadAll(newFilter(readerConn{r: strings.NewReader(stream)}, new(diary)))
		assert.ErrorIs(t, err, errMalformed, "%q", stream)
	}
}

func TestReceivingAllocatesNothing(t *testing.T) {
	c, err := New(config.MQTT{MaxPayload: 1000}, Options{}, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	stream, source := wire(t, publish("room/temperature", "21.5", 0, 0)), new(bytes.Reader)
	f := newFilter(readerConn{r: source}, &session{Client: c})
	var message Message
	assert.Zero(t, testing.AllocsPerRun(1000, func() {
		source.Reset(stream)
		_, _ = f.Read(nil)
		message, _ = c.Receive()
	}))
	assert.Equal(t, "21.5", string(message.Payload))
}

// As far as paho's own parser can read a stream, the filter must find the same messages in it.
func FuzzFilter(f *testing.F) {
	f.Add(wire(f, publish("a/b", "1", 0, 0), puback(1), publish("c", strings.Repeat("x", 200), 2, 9)))
	f.Fuzz(func(t *testing.T, stream []byte) {
		var got, want diary
		filter := newFilter(readerConn{r: bytes.NewReader(stream)}, &got)
		_, _ = io.Copy(io.Discard, filter)
		require.LessOrEqual(t, cap(filter.payload), testLimit)

		for source := bytes.NewReader(stream); ; {
			packet, err := packets.ReadPacketWithLimit(source, uint32(len(stream)))
			p, isPublish := packet.(*packets.PublishPacket)
			if err != nil || isPublish && p.Qos == 3 {
				break
			} else if isPublish && (len(p.Payload) > testLimit || len(p.TopicName) > maxTopic) {
				want.skip([]byte(p.TopicName), len(p.Payload))
			} else if isPublish {
				want.deliver([]byte(p.TopicName), p.Payload, p.Retain)
			}
		}
		require.GreaterOrEqual(t, len(got), len(want))
		for i := range want {
			require.Equal(t, want[i], got[i])
		}
	})
}
