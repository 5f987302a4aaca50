package broker

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"time"
)

// limits are what a broker will take. MQTT 3.1.1 can only show them by hanging up, but MQTT 5 states them.
type limits struct {
	qos    byte
	retain bool
	packet int // bytes
}

var unlimited = limits{qos: 2, retain: true, packet: math.MaxInt}

// fit returns r as the broker will take it, if its size allows.
func (l limits) fit(r record) record {
	r.qos, r.retained = min(r.qos, l.qos), r.retained && l.retain
	return r
}

// learnLimits asks a broker that has hung up for its limits, and reports whether they are news.
func (c *Client) learnLimits(ctx context.Context) bool {
	found, err := c.askLimits(ctx)
	if err != nil || found == c.limits {
		return false
	}
	for i := range c.window.slots {
		c.window.slots[i].resent = false // they have yet to be tried within the limits
	}
	if c.limits = found; found.qos < max(c.settings.QoS, 1) {
		c.log.Warn("the broker's highest QoS is lower than was asked for, so that is used", "max_qos", found.qos)
	}
	if !found.retain {
		c.log.Warn("the broker retains no messages, so a subscriber sees only what comes after it; set retain_available true there")
	}
	return true
}

// askLimits connects by MQTT 5, only to read the answer.
func (c *Client) askLimits(ctx context.Context) (limits, error) {
	conn, password, err := c.dial(ctx)
	if err != nil {
		return unlimited, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	if err := conn.SetDeadline(time.Now().Add(c.timeouts.answer)); err != nil {
		return unlimited, err
	}
	if _, err := conn.Write(connectV5(c.settings.ClientID, c.settings.Username, password)); err != nil {
		return unlimited, err
	}
	found, err := readConnackV5(bufio.NewReader(io.LimitReader(conn, maxControlPacket)))
	_, _ = conn.Write([]byte{disconnectType, 0}) // a courtesy
	return found, err
}

func connectV5(clientID, username, password string) []byte {
	const cleanStart, hasUsername, hasPassword, flags = 0x02, 0x80, 0x40, 7
	body := appendString([]byte{0, 4, 'M', 'Q', 'T', 'T', 5, cleanStart, 0, 60, 0}, clientID) // a minute's keepalive, and no properties
	if username != "" {
		body = appendString(body, username)
		if body[flags] |= hasUsername; password != "" {
			body = appendString(body, password)
			body[flags] |= hasPassword
		}
	}
	return append(binary.AppendUvarint([]byte{connectType}, uint64(len(body))), body...)
}

const (
	retainAvailable, maximumQoS, maximumPacketSize = 0x25, 0x24, 0x27

	oneString, twoStrings = -1, -2
)

// propertySizes has those that a CONNACK may carry.
var propertySizes = map[byte]int{
	maximumQoS: 1, retainAvailable: 1, 0x28: 1, 0x29: 1, 0x2A: 1, 0x13: 2, 0x21: 2, 0x22: 2, 0x11: 4, maximumPacketSize: 4,
	0x12: oneString, 0x15: oneString, 0x16: oneString, 0x1A: oneString, 0x1C: oneString, 0x1F: oneString, 0x26: twoStrings,
}

var errNoLimits = errors.New("the broker states no limits")

func readConnackV5(in *bufio.Reader) (limits, error) {
	kind, _ := in.ReadByte()
	length, err := binary.ReadUvarint(in)
	if err != nil || kind != connackType || length < 3 || length > maxControlPacket {
		return unlimited, errNoLimits
	}
	body := make([]byte, length)
	if _, err := io.ReadFull(in, body); err != nil || body[1] != 0 {
		return unlimited, errNoLimits
	}
	_, n := binary.Uvarint(body[2:])
	found := unlimited
	for rest := body[2+max(n, 0):]; len(rest) > 0; {
		id, size := rest[0], propertySizes[rest[0]]
		rest = rest[1:]
		for ; size < 0 && len(rest) >= 2; size++ {
			rest = rest[min(2+int(binary.BigEndian.Uint16(rest)), len(rest)):]
		}
		if propertySizes[id] == 0 || size < 0 || size > len(rest) {
			return unlimited, errMalformed
		}
		switch id {
		case maximumQoS:
			found.qos = min(rest[0], 2)
		case retainAvailable:
			found.retain = rest[0] != 0
		case maximumPacketSize:
			found.packet = int(min(binary.BigEndian.Uint32(rest), math.MaxInt32))
		}
		rest = rest[size:]
	}
	return found, nil
}
