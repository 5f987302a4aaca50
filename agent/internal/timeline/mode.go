package timeline

// A mode says which clock a model goes by.
//
// It keeps to the system clock, unless all the sensors that drive the model stamp
// their readings and none agrees with it. Then the system clock is wrong, or the
// data is a backlog or a simulation, and the model follows the stamps.
//
//	starting ──unopposed──► presumed ◄──unopposed / attested──► confirmed
//	   │                     │    ▲                               │   ▲
//	disputed           disputed  unopposed                  disputed  attested
//	   ▼                     ▼    │                               │   │
//	awaiting ──stamp───►   following ◄────────────────────────────┘───┘
type mode int

const (
	starting  mode = iota // the system clock, before any reading
	presumed              // the system clock, which no sensor has yet borne out
	confirmed             // the system clock: some sensor has no clock of its own, or one that keeps agreeing
	awaiting              // the stamps, of which none has been taken yet
	following             // the stamps
	modes
)

// An event is something that bears on the mode.
type event int

const (
	attested  event = iota // a message came, and some sensor bears the system clock out
	unopposed              // a message came, and no sensor disputes it
	disputed               // a message came, and only dispute stands
	stamp                  // the first stamp was taken
	// A recording ended. It says nothing of the sensors' clocks, so a model that
	// could follow them keeps its place until the first live reading tells.
	endedStamped
	endedUnstamped
)

// after is the clock's one transition function.
func (m mode) after(e event) mode {
	switch e {
	case attested:
		return confirmed
	case unopposed:
		return presumed
	case endedUnstamped:
		return starting
	case disputed, endedStamped:
		if m == starting || m == awaiting {
			return awaiting
		}
	}
	return following
}

func (m mode) byStamps() bool { return m == awaiting || m == following }
