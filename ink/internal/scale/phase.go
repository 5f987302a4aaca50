package scale

// A phase is what a Guard believes its signal to be doing.
//
//	constant ──beyond──► tentative ──varied──► steady ──beyond──► excursion
//	    ▲                    │                   ▲                 │     ▲
//	    └───────lapsed───────┘                   │          within │     │ beyond
//	                                             │                 ▼     │
//	                                             └─────home────── displaced
//
// An excursion can also come home at once. Home is the old level, or the new one once the signal has settled there.
type phase int

const (
	constant  phase = iota // it has not moved, so there is no scale to judge by
	tentative              // it has moved once, and that move stands in for a scale
	steady                 // it keeps near its mean
	excursion              // its last value was out of reach
	displaced              // it is believed again, but is still far from where it was
)

// An event is what one value shows.
type event int

const (
	within event = iota // it is within reach of the mean
	beyond              // it is not
	varied              // the moments have gained a deviation
	lapsed              // the one move did not last
	home                // the signal is at its level
)

// after is the Guard's one transition function.
func (p phase) after(e event) phase {
	switch {
	case e == varied, e == home:
		return steady
	case e == lapsed:
		return constant
	case e == beyond && p <= tentative:
		return tentative
	case e == beyond:
		return excursion
	case p == excursion:
		return displaced
	}
	return p
}

// away reports whether the signal has left its level and not come back.
func (p phase) away() bool { return p == excursion || p == displaced }
