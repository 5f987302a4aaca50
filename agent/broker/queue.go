package broker

import (
	"encoding/binary"
	"sync"
	"sync/atomic"
)

const (
	blockBytes  = 16<<10 - 8 // with its link, a block fills a size class of the allocator
	headerBytes = 16
)

// A record is a queued message.
type record struct {
	topic, payload []byte
	stamp          int64
	qos            byte
	retained       bool
}

func (r record) size() int { return headerBytes + len(r.topic) + len(r.payload) }

// A queue holds records in order, up to a number of bytes, and drops the oldest
// to make room. Each record costs a header, so their count is bounded too.
//
// The bytes lie in a chain of blocks that are made on demand and then reused,
// so a queue occupies only as much memory as its longest backlog.
type queue struct {
	capacity       int
	now            func() int64
	pushed, popped chan struct{}
	drops          atomic.Uint64

	mu                sync.Mutex
	head, tail, spare *block
	start, end        int // offsets in head and in tail
	used              int
}

type block struct {
	next *block
	data [blockBytes]byte
}

func newQueue(capacity int, now func() int64) *queue {
	first := new(block)
	return &queue{
		capacity: capacity, now: now, head: first, tail: first,
		pushed: make(chan struct{}, 1), popped: make(chan struct{}, 1),
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (q *queue) fits(size int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.used+size <= q.capacity
}

// push copies r in, and never blocks. The stamp is taken under the lock, so a
// reader that finds the queue empty has seen every earlier stamp.
func (q *queue) push(r record) {
	if r.size() > q.capacity {
		q.drops.Add(1)
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.used+r.size() > q.capacity {
		_, _, length := q.readHeader()
		q.read(nil, length)
		q.drops.Add(1)
	}
	var header [headerBytes]byte
	binary.LittleEndian.PutUint64(header[0:], uint64(q.now()))
	binary.LittleEndian.PutUint32(header[8:], uint32(len(r.topic)+len(r.payload)))
	binary.LittleEndian.PutUint16(header[12:], uint16(len(r.topic)))
	header[14] = r.qos
	if r.retained {
		header[15] = 1
	}
	q.write(header[:])
	q.write(r.topic)
	q.write(r.payload)
	signal(q.pushed)
}

// pop takes the oldest record. Its bytes lie in *buffer, which grows to fit.
func (q *queue) pop(buffer *[]byte) (record, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.used == 0 {
		return record{}, false
	}
	r, topicLength, length := q.readHeader()
	body := resize(buffer, length)
	q.read(body, length)
	r.topic, r.payload = body[:topicLength], body[topicLength:]
	signal(q.popped)
	return r, true
}

// resize returns n bytes of *buffer, replacing it if it is too small.
func resize(buffer *[]byte, n int) []byte {
	if cap(*buffer) < n {
		*buffer = make([]byte, n)
	}
	return (*buffer)[:n]
}

func (q *queue) readHeader() (r record, topicLength, length int) {
	var header [headerBytes]byte
	q.read(header[:], headerBytes)
	r = record{stamp: int64(binary.LittleEndian.Uint64(header[0:])), qos: header[14], retained: header[15] == 1}
	return r, int(binary.LittleEndian.Uint16(header[12:])), int(binary.LittleEndian.Uint32(header[8:]))
}

func (q *queue) write(src []byte) {
	q.used += len(src)
	for len(src) > 0 {
		if q.end == blockBytes {
			if q.spare == nil {
				q.spare = new(block)
			}
			fresh := q.spare
			q.spare, fresh.next = fresh.next, nil
			q.tail.next, q.tail, q.end = fresh, fresh, 0
		}
		n := copy(q.tail.data[q.end:], src)
		src, q.end = src[n:], q.end+n
	}
}

// read consumes n bytes, and copies as many as fit to dst.
func (q *queue) read(dst []byte, n int) {
	q.used -= n
	for n > 0 {
		if q.start == blockBytes {
			spent := q.head
			q.head, q.start = spent.next, 0
			spent.next, q.spare = q.spare, spent
		}
		part := q.head.data[q.start:min(q.start+n, blockBytes)]
		dst = dst[copy(dst, part):]
		n, q.start = n-len(part), q.start+len(part)
	}
}
