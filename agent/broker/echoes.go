package broker

import (
	"hash/maphash"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/inkling-edge/inkling/sensors"
)

const (
	echoesAwaited  = 32
	echoTime       = 250 * time.Millisecond
	retainedEchoes = 1024
)

// echoes keeps a message that matches several subscriptions from counting several times.
//
// Some brokers send a copy for each, and others one in all. Nothing marks a copy, so a like
// message that follows at once is taken for one, until a message has come without its copies.
type echoes struct {
	mu       sync.Mutex
	filters  []string // those with wildcards; no other can overlap without being covered
	topics   topicCache
	awaited  [echoesAwaited]echo
	next     int
	single   bool     // the broker sends no copies
	retained []uint64 // which every broker sends for each subscription
}

type echo struct {
	hash   uint64
	copies int // still to come
	until  time.Time
}

var echoSeed = maphash.MakeSeed()

// expect takes the subscriptions.
func (e *echoes) expect(filters []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.filters = slices.DeleteFunc(slices.Clone(filters), func(f string) bool { return !strings.ContainsAny(f, "+#") })
}

// isCopy reports whether a message has been heard already.
func (e *echoes) isCopy(topic, payload []byte, retained bool, now func() time.Time) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.filters) < 2 || e.single && !retained {
		return false
	}
	name, copies := e.topics.intern(topic), -1
	for _, filter := range e.filters {
		if sensors.Covers(filter, name) {
			copies++
		}
	}
	if copies < 1 {
		return false
	}
	hash := maphash.Bytes(echoSeed, topic)*31 + maphash.Bytes(echoSeed, payload)
	if !retained {
		return e.awaits(hash, copies, now())
	}
	seen := slices.Contains(e.retained, hash)
	if !seen && len(e.retained) < retainedEchoes {
		e.retained = append(e.retained, hash)
	}
	return seen
}

// awaits counts a message as a copy if one is due, and otherwise begins to wait for its own.
func (e *echoes) awaits(hash uint64, copies int, now time.Time) bool {
	for i := range e.awaited {
		if a := &e.awaited[i]; a.copies > 0 && a.hash == hash && now.Before(a.until) {
			a.copies--
			return true
		}
	}
	overdue := func(a echo) bool { return a.copies > 0 && !now.Before(a.until) }
	e.single = e.awaited[e.next].copies > 0 || slices.ContainsFunc(e.awaited[:], overdue)
	e.awaited[e.next], e.next = echo{hash, copies, now.Add(echoTime)}, (e.next+1)%echoesAwaited
	return false
}
