package broker

// Limits on what is published and not yet acknowledged.
const (
	windowSlots = 128
	windowBytes = 64 << 10
	slotBytes   = 512 // a slot keeps a buffer of this size, which fits most messages
)

// A flight is a message that the broker has yet to acknowledge.
type flight struct {
	record
	body   []byte // backs it
	resent bool
}

// A window is a ring of flights, oldest first. It outlives a connection.
type window struct {
	slots        [windowSlots]flight
	first, count int
	bytes        int
}

// slot returns where the i-th oldest flight is.
func (w *window) slot(i int) int { return (w.first + i) % windowSlots }

// add copies a record in as the newest flight, and returns its slot.
func (w *window) add(r record) int {
	slot := w.slot(w.count)
	body := append(append(resize(&w.slots[slot].body, max(slotBytes, r.size()))[:0], r.topic...), r.payload...)
	r.topic, r.payload = body[:len(r.topic)], body[len(r.topic):]
	w.slots[slot] = flight{record: r, body: body}
	w.count, w.bytes = w.count+1, w.bytes+r.size()
	return slot
}

// shift forgets the oldest flight.
func (w *window) shift() {
	f := &w.slots[w.first]
	w.first, w.count, w.bytes = w.slot(1), w.count-1, w.bytes-f.size()
	if cap(f.body) > slotBytes {
		*f = flight{}
	}
}
