package broker

import "encoding/binary"

// Limits on what is published and not yet acknowledged.
const (
	windowSlots = 128
	windowQoS2  = 16 // Mosquitto holds 20 unfinished exchanges for a client
	windowBytes = 64 << 10
	slotBytes   = 512 // a slot keeps a buffer of this size, which fits most packets

	firstID = 0x8000 // of slot 0; paho numbers its own few packets from 1
)

// A flight is a PUBLISH packet that the broker has yet to acknowledge.
type flight struct {
	packet []byte
	qos    byte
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

// add encodes a record as the newest flight, and returns its slot.
func (w *window) add(r record) int {
	slot := w.slot(w.count)
	flags, length := r.qos<<1, 2+len(r.topic)+2*int(min(r.qos, 1))+len(r.payload)
	if r.retained {
		flags |= 1
	}
	p := resize(&w.slots[slot].packet, max(slotBytes, maxFixedHeader+length))[:0]
	p = binary.AppendUvarint(append(p, publishType|flags), uint64(length))
	p = append(binary.BigEndian.AppendUint16(p, uint16(len(r.topic))), r.topic...)
	if r.qos > 0 {
		p = binary.BigEndian.AppendUint16(p, uint16(firstID+slot))
	}
	p = append(p, r.payload...)
	w.slots[slot] = flight{packet: p, qos: r.qos}
	w.count, w.bytes = w.count+1, w.bytes+len(p)
	return slot
}

// shift forgets the oldest flight.
func (w *window) shift() {
	f := &w.slots[w.first]
	w.first, w.count, w.bytes = w.slot(1), w.count-1, w.bytes-len(f.packet)
	if cap(f.packet) > slotBytes {
		f.packet = nil
	}
}
