package broker

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync/atomic"
)

const (
	maxTopic  = 1024 // bytes; a message with a longer topic is skipped
	readBytes = 16 << 10
	skipBytes = 64 << 10 // of an oversize payload, between signs of life

	maxFixedHeader = 5
)

// The first bytes of packets.
const (
	publishType  = 0x30 // with flags in the low half
	pubackType   = 0x40
	pubcompType  = 0x70 // ends a QoS 2 exchange, whose middle paho sees to
	pingResponse = 0xD0
)

var errMalformed = errors.New("the broker sent a malformed packet")

// A receiver takes the messages that a filter finds. Slices are valid during the call.
type receiver interface {
	payloadLimit(topic []byte) int
	deliver(topic, payload []byte, retained bool)
	skip(topic []byte, size int)
	acknowledge(id int) (taken bool)
}

// A filter stands between the socket and paho, and lifts each PUBLISH out of
// the stream: paho would allocate twice a message's size, however large, or else
// drop the connection. It also takes the acknowledgements that the receiver
// wants. Other packets pass through unchanged.
type filter struct {
	net.Conn
	in       *bufio.Reader
	receiver receiver
	progress atomic.Uint32 // grows while an oversize payload holds up the stream

	pending []byte // for paho, ahead of the stream
	passing int    // bytes of the stream that go to paho
	surplus int    // bytes of the stream that go nowhere

	header  [8]byte // backs pending
	topic   [maxTopic]byte
	payload []byte
}

func newFilter(conn net.Conn, r receiver) *filter {
	return &filter{Conn: conn, in: bufio.NewReaderSize(conn, readBytes), receiver: r}
}

func (f *filter) Read(p []byte) (n int, err error) {
	for err == nil {
		switch {
		case len(f.pending) > 0:
			n = copy(p, f.pending)
			f.pending = f.pending[n:]
			return n, nil
		case f.passing > 0:
			n, err = f.in.Read(p[:min(len(p), f.passing)])
			f.passing -= n
			return n, err
		case f.surplus > 0:
			err = f.discard()
		default:
			err = f.nextPacket()
		}
	}
	return 0, err
}

// discard drops part of an oversize payload. On a slow link the whole may take
// minutes, with the answers to our pings stuck behind it, so it answers for them.
func (f *filter) discard() error {
	n, err := f.in.Discard(min(f.surplus, skipBytes))
	f.surplus -= n
	if err == nil && f.surplus > 0 {
		f.progress.Add(1)
		f.pending = append(f.header[:0], pingResponse, 0)
	}
	return err
}

func (f *filter) nextPacket() error {
	header, length, err := f.readFixedHeader()
	if err != nil {
		return err
	}
	if header[0]&0xF0 == publishType {
		return f.liftPublish(header[0], length)
	}
	if (header[0] == pubackType || header[0] == pubcompType) && length == 2 {
		id, err := f.in.Peek(length)
		if err != nil {
			return err
		}
		if f.receiver.acknowledge(int(binary.BigEndian.Uint16(id))) {
			f.surplus = length
			return nil
		}
	}
	f.pending, f.passing = header, length
	return nil
}

// readFixedHeader reads the type and the length, which has up to four digits of seven bits.
func (f *filter) readFixedHeader() (header []byte, length int, err error) {
	for i := range maxFixedHeader {
		if f.header[i], err = f.in.ReadByte(); err != nil {
			return nil, 0, err
		}
		if i == 0 {
			continue
		}
		length |= int(f.header[i]&0x7F) << (7 * (i - 1))
		if f.header[i] < 0x80 {
			return f.header[:i+1], length, nil
		}
	}
	return nil, 0, errMalformed
}

func (f *filter) liftPublish(flags byte, length int) error {
	qos, retained := flags>>1&3, flags&1 == 1
	if qos == 3 || length < 2 {
		return errMalformed
	}
	topicLength, err := f.readUint16()
	if err != nil {
		return err
	}
	size := length - 2 - topicLength - 2*int(min(qos, 1))
	if size < 0 {
		return errMalformed
	}
	topic := f.topic[:min(topicLength, maxTopic)]
	if _, err := io.ReadFull(f.in, topic); err != nil {
		return err
	}
	if _, err := f.in.Discard(topicLength - len(topic)); err != nil {
		return err
	}
	if qos > 0 {
		id, err := f.readUint16()
		if err != nil {
			return err
		}
		// Paho acknowledges this empty stand-in, which has the same packet id.
		f.pending = append(f.header[:0], flags, 5, 0, 1, '-', byte(id>>8), byte(id))
	}
	if topicLength > maxTopic || size > f.receiver.payloadLimit(topic) {
		f.surplus = size
		f.receiver.skip(topic, size)
		return nil
	}
	payload := resize(&f.payload, size)
	if _, err := io.ReadFull(f.in, payload); err != nil {
		return err
	}
	f.receiver.deliver(topic, payload, retained)
	return nil
}

func (f *filter) readUint16() (int, error) {
	if _, err := io.ReadFull(f.in, f.header[:2]); err != nil {
		return 0, err
	}
	return int(binary.BigEndian.Uint16(f.header[:])), nil
}

func (c *Client) payloadLimit(topic []byte) int {
	if string(topic) == c.options.Readback {
		return c.options.Largest
	}
	return c.settings.MaxPayload
}

func (c *Client) deliver(topic, payload []byte, retained bool) {
	c.inbox.push(record{topic: topic, payload: payload, retained: retained})
}

func (c *Client) skip(topic []byte, size int) {
	c.oversize.Add(1)
	c.log.Warn("skipped a message that is too large", "topic", string(topic[:min(len(topic), 128)]),
		"bytes", size, "max_payload", c.settings.MaxPayload)
}
