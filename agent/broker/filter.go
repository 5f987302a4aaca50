package broker

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync/atomic"
	"time"
)

const (
	maxTopic  = 1024 // bytes; a message with a longer topic is skipped
	readBytes = 16 << 10

	maxFixedHeader = 5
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
// drop the connection. It also takes the answers to pings, and the acknowledgements
// that the receiver wants. Other packets pass through unchanged.
type filter struct {
	net.Conn
	in       *bufio.Reader
	receiver receiver
	began    time.Time
	heard    atomic.Int64 // how long after that the last byte came
	pongs    atomic.Int64

	pending []byte // for paho, ahead of the stream
	passing int    // bytes of the stream that go to paho

	header  [8]byte // backs pending
	topic   [maxTopic]byte
	payload []byte
}

func newFilter(conn net.Conn, r receiver) *filter {
	f := &filter{Conn: conn, receiver: r, began: time.Now()}
	f.in = bufio.NewReaderSize(readerFunc(f.readSocket), readBytes)
	return f
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

func (f *filter) readSocket(p []byte) (n int, err error) {
	if n, err = f.Conn.Read(p); n > 0 {
		f.heard.Store(int64(time.Since(f.began)))
	}
	return n, err
}

// silence returns the time since the last byte. On a slow link an answer may wait minutes behind other data, so any byte is a sign of life.
func (f *filter) silence() time.Duration { return time.Since(f.began) - time.Duration(f.heard.Load()) }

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
		default:
			err = f.nextPacket()
		}
	}
	return 0, err
}

func (f *filter) nextPacket() error {
	header, length, err := f.readFixedHeader()
	if err != nil {
		return err
	}
	if header[0]&0xF0 == publishType {
		return f.liftPublish(header[0], length)
	}
	if header[0] == pingResponse && length == 0 {
		f.pongs.Add(1)
		return nil
	}
	if (header[0] == pubackType || header[0] == pubcompType) && length == 2 {
		id, err := f.in.Peek(length)
		if err != nil {
			return err
		}
		if f.receiver.acknowledge(int(binary.BigEndian.Uint16(id))) {
			_, err := f.in.Discard(length)
			return err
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
		f.receiver.skip(topic, size)
		_, err := f.in.Discard(size)
		return err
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
