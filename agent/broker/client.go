// Package broker keeps one MQTT connection alive, in bounded memory.
//
// Paho connects and subscribes. Messages go around it, because its queues have
// no bounds and its garbage alone would take megabytes. They wait in an inbox and
// an outbox of fixed size, and in both the newest wins.
package broker

import (
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/ratelog"
)

// The payloads of an availability topic.
const (
	Online  = "online"
	Offline = "offline"
)

const (
	inboxBytes  = 2 << 20   // some ten thousand typical messages
	outboxBytes = 256 << 10 // some thousand predictions
)

// A Message is one PUBLISH from the broker.
type Message struct {
	Topic    string
	Payload  []byte // valid until the next message is taken
	Arrival  int64
	Retained bool
}

// Options say what a Client does once it is connected.
type Options struct {
	Filters []string // subscribed to at every connection
	// Availability is the retained topic that says Online, and Offline as the
	// will and at Close. A client that only listens leaves it empty.
	Availability string
	// Readback is a topic of the client's own, which may exceed max_payload.
	Readback string
	// Largest is the size of the largest payload published or read back.
	Largest int
	// Polls are published at every connection, and then at their intervals.
	Polls []config.Poll
	// Now stamps arrivals. It defaults to the wall clock in Unix nanoseconds.
	Now func() int64
}

// Stats describe the connection and what was lost, since the start.
type Stats struct {
	Connections uint64
	Refused     []string // filters that the broker refused at the last connection
	Oversize    uint64   // messages skipped for their size
	InboxDrops  uint64
	OutboxDrops uint64
}

// timeouts are fields so that tests can shorten them.
type timeouts struct {
	answer     time.Duration // for a connection, an acknowledgement or a ping
	keepAlive  time.Duration
	outboxWait time.Duration // of Publish with a full outbox
	minBackoff time.Duration
	maxBackoff time.Duration
	settled    time.Duration // a connection that lasts this long was a good one
}

// A Client is a connection that mends itself. One goroutine calls Receive and Publish.
type Client struct {
	settings config.MQTT
	options  Options
	timeouts timeouts
	log      *slog.Logger

	inbox, outbox *queue

	// These belong to the caller's goroutine.
	received    []byte
	topics      topicCache
	outboxTimer *time.Timer

	// These belong to the connection's.
	window          window
	outgoing, batch []byte
	limits          limits
	resolver        localResolver

	connected   atomic.Bool
	listening   atomic.Bool
	stalled     atomic.Bool // Publish gave up waiting, and nothing was acknowledged since
	connections atomic.Uint64
	oversize    atomic.Uint64
	abandoned   atomic.Uint64 // publishes that were too large, or that two connections failed to deliver
	refused     atomic.Pointer[[]string]

	failFast bool  // give up if the first attempt to connect fails
	failure  error // why; set before done is closed

	stop     context.CancelFunc
	deadline time.Time // for the farewell; set before stop is called
	done     chan struct{}
}

// New returns a client that is not yet connected. It fails if the password or
// the certificates cannot be read.
func New(settings config.MQTT, options Options, log *slog.Logger) (*Client, error) {
	if err := CheckCredentials(settings); err != nil {
		return nil, err
	}
	options.Filters = slices.Compact(slices.Sorted(slices.Values(options.Filters)))
	if options.Now == nil {
		options.Now = func() int64 { return time.Now().UnixNano() }
	}
	in, out := queueSizes(settings, options.Largest)
	return &Client{
		settings: settings,
		options:  options,
		timeouts: timeouts{
			answer: 10 * time.Second, keepAlive: 15 * time.Second, outboxWait: 2 * time.Second,
			minBackoff: 250 * time.Millisecond, maxBackoff: 30 * time.Second, settled: time.Minute,
		},
		log:         ratelog.New(log.With("broker", settings.Broker)),
		inbox:       newQueue(in, options.Now),
		outbox:      newQueue(out, func() int64 { return 0 }),
		limits:      unlimited,
		resolver:    newLocalResolver(),
		outboxTimer: time.NewTimer(0),
		done:        make(chan struct{}),
	}, nil
}

func queueSizes(settings config.MQTT, largest int) (inbox, outbox int) {
	return max(inboxBytes, 2*max(settings.MaxPayload, largest)), outboxBytes + 2*largest
}

// Bytes is the most that a client holds in its queues and buffers, given Options.Largest.
func Bytes(settings config.MQTT, largest int) int64 {
	in, out := queueSizes(settings, largest)
	message := int64(max(settings.MaxPayload, largest) + maxTopic)
	const fixed = 4*blockBytes + readBytes + 2*cachedTopics*maxTopic + 16*retainedEchoes + windowSlots*slotBytes + 2*windowBytes
	// A message is copied off the wire and out of the inbox; or out of the outbox, to the window and to the wire.
	return int64(in) + int64(out) + 2*message + 3*int64(largest) + fixed
}

// Start connects in the background, and again whenever the connection is lost.
func (c *Client) Start() {
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	go func() {
		defer close(c.done)
		c.maintain(ctx)
	}()
}

// Close sends what it can of the outbox, then Offline, and returns by the deadline.
func (c *Client) Close(deadline time.Time) {
	c.deadline = deadline
	c.stop()
	select {
	case <-c.done:
	case <-time.After(time.Until(deadline)):
	}
}

// Wake is signalled when a message arrives or a connection is made.
func (c *Client) Wake() <-chan struct{} { return c.inbox.pushed }

// Receive takes the oldest waiting message. When there is none, every later one
// will have an Arrival no earlier than this call.
func (c *Client) Receive() (Message, bool) {
	r, ok := c.inbox.pop(&c.received)
	if !ok {
		return Message{}, false
	}
	return Message{c.topics.intern(r.topic), r.payload, r.stamp, r.retained}, true
}

// Publish queues a copy of a message. A full outbox holds the caller to the
// pace of a healthy broker; otherwise its oldest messages are dropped.
func (c *Client) Publish(ctx context.Context, topic, payload []byte, qos byte, retained bool) {
	r := record{topic: topic, payload: payload, qos: qos, retained: retained}
	if !c.outbox.fits(r.size()) {
		c.awaitRoom(ctx, r.size())
	}
	c.outbox.push(r)
}

func (c *Client) awaitRoom(ctx context.Context, size int) {
	// Readings matter more than predictions, so a nearly full inbox ends the wait.
	worthWaiting := func() bool {
		return c.connected.Load() && !c.stalled.Load() && c.inbox.fits(c.inbox.capacity/16)
	}
	for !c.outbox.fits(size) && worthWaiting() {
		c.outboxTimer.Reset(c.timeouts.outboxWait)
		select {
		case <-c.outbox.popped:
		case <-c.outboxTimer.C:
			c.stalled.Store(true)
		case <-ctx.Done():
			return
		}
	}
}

// Connected reports whether the broker has accepted the client and its subscriptions.
func (c *Client) Connected() bool { return c.connected.Load() }

// Listening reports whether messages can arrive. Retained ones do so before the client is Connected.
func (c *Client) Listening() bool { return c.listening.Load() }

// Stats may be called from any goroutine.
func (c *Client) Stats() Stats {
	stats := Stats{
		Connections: c.connections.Load(),
		Oversize:    c.oversize.Load(),
		InboxDrops:  c.inbox.drops.Load(),
		OutboxDrops: c.outbox.drops.Load() + c.abandoned.Load(),
	}
	if refused := c.refused.Load(); refused != nil {
		stats.Refused = *refused
	}
	return stats
}
