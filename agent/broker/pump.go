package broker

import "context"

// pump moves the outbox to the broker, in order, until the connection fails or
// ctx ends. With untilEmpty it also returns once all is acknowledged.
func (s *session) pump(ctx context.Context, untilEmpty bool) error {
	for ctx.Err() == nil {
		s.retire()
		var more <-chan struct{}
		if s.fillWindow() {
			more = s.outbox.pushed
		}
		if err := s.flush(); err != nil {
			return err
		}
		if s.window.count > 0 {
			if err := s.await(ctx, s.answered, more); err != nil {
				return err
			}
			continue
		}
		if untilEmpty {
			return nil
		}
		select {
		case <-more:
		case err := <-s.lost:
			return err
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// acknowledge is called by the filter, and reports whether the packet id is the window's.
func (s *session) acknowledge(id int) bool {
	slot := id - firstID
	if slot < 0 || slot >= windowSlots {
		return false
	}
	s.acknowledged[slot].Store(true)
	signal(s.answered)
	return true
}

// retire forgets the oldest flights that were acknowledged.
func (s *session) retire() {
	w := &s.window
	for w.count > 0 && s.acknowledged[w.first].Load() {
		w.shift()
		s.stalled.Store(false)
		s.expectAnswer()
	}
}

// resend repeats what the last connection left unanswered, but only once: a
// message that the broker answers by hanging up must not make a loop.
func (s *session) resend() {
	s.batch = s.batch[:0]
	s.expectAnswer()
	w := &s.window
	for named := false; w.count > 0 && w.slots[w.first].resent; named = true {
		if f := &w.slots[w.first]; !named {
			s.log.Warn("gave up on a message that two connections did not confirm: the broker may refuse its size, QoS, retain flag or topic",
				"topic", string(f.topic), "bytes", len(f.payload), "qos", f.qos, "retained", f.retained)
		}
		w.shift()
		s.abandoned.Add(1)
	}
	for i := range w.count {
		w.slots[w.slot(i)].resent = true
		s.enlist(w.slot(i))
	}
}

// fillWindow takes from the outbox, and reports whether the window has room for more.
func (s *session) fillWindow() (room bool) {
	w, limit := &s.window, windowSlots
	if min(s.settings.QoS, s.limits.qos) == 2 {
		limit = 1 // past its max_inflight_messages, which may be 1, Mosquitto confirms a message and drops it
	}
	if w.count == 0 {
		s.expectAnswer()
	}
	for w.count < limit && w.bytes < windowBytes {
		r, ok := s.outbox.pop(&s.outgoing)
		if !ok {
			return true
		}
		s.enlist(w.add(r))
	}
	return false
}

// enlist adds a flight to the next write. At QoS 0, that write is all it waits for.
func (s *session) enlist(slot int) {
	r, before := s.limits.fit(s.window.slots[slot].record), len(s.batch)
	s.batch = appendPublish(s.batch, r, firstID+slot)
	if size := len(s.batch) - before; size > s.limits.packet {
		s.log.Error("a message is too large for the broker, and is not sent; raise max_packet_size there", "topic", string(r.topic), "bytes", size, "limit", s.limits.packet)
		s.batch, r.qos = s.batch[:before], 0
		s.abandoned.Add(1)
	}
	if s.acknowledged[slot].Store(false); r.qos == 0 {
		s.acknowledge(firstID + slot)
	}
}

// flush sends all that is enlisted in one write.
func (s *session) flush() (err error) {
	if len(s.batch) > 0 {
		_, err = s.conn.Write(s.batch)
		s.batch = s.batch[:0]
	}
	return err
}
