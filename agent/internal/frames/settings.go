package frames

import "time"

// A Sensor is one that the model uses.
type Sensor struct {
	Index   int    // in the config
	Name    string // under which its state is saved
	MaxAge  int64  // 0 leaves it to the sensor's habit
	Counter bool
	Mean    bool // a step's value is the mean since the step before
	Period  float64
	Screen  Screen // or nil
}

// A Screen keeps spikes out of a sensor's values.
type Screen interface {
	// Screen gives the values to use as input and as label in place of a reading.
	Screen(reading float64) (input, label float64)
	// Stands reports whether to believe the last one after all, now that it has stood for so many usual intervals.
	Stands(intervals float64) bool
}

// An Input is the value of Sensors[Signal] so many steps back, or of Outlooks[Signal] so many steps before the horizon.
type Input struct {
	Signal, Lag int
	Ahead       bool
}

// A Target says how the first sensor gives labels.
type Target int

const (
	NoTarget    Target = iota
	EachStep           // its value at each step, before the frame: a forecast's
	EachReading        // its readings as they come, after the frame: a soft sensor's
)

// Settings describe a Framer.
type Settings struct {
	Every      int64 // 0 for a step at each message
	Sensors    []Sensor
	Outlooks   []Sensor // those whose readings are about the future
	Inputs     []Input
	Horizon    int  // in steps
	Curve      bool // frames have the inputs ahead at every step up to it
	Target     Target
	LateSteps  int // for how many steps a label is still of use
	Configured int // sensors in the config
}

// DefaultMaxAge returns for how long a value stands, unless its sensor has a max_age or a habit of silence.
func DefaultMaxAge(every int64) int64 { return max(int64(time.Hour), 2*every) }

// depth returns how many past steps of a sensor are kept.
func (s *Settings) depth(signal int) (steps int) {
	for _, in := range s.Inputs {
		if !in.Ahead && in.Signal == signal && in.Lag > 0 {
			steps = max(steps, in.Lag+1)
		}
	}
	return steps
}

// lag returns the longest that an outlook is used with.
func (s *Settings) lag(outlook int) (steps int) {
	for _, in := range s.Inputs {
		if in.Ahead && in.Signal == outlook {
			steps = max(steps, in.Lag)
		}
	}
	return steps
}

func (s *Settings) points(lag int) int { return 2*(s.Horizon+lag) + spareReadings }

// Footprint returns the most that a Framer takes in memory, and saves.
func (s *Settings) Footprint() (memory, saved int64) {
	const perSignal, perInput, heldMemory, heldSaved = 576, 40, 40, 56
	both, depth := 8*int64(s.Configured)+perInput*int64(len(s.Inputs)), int64(0)
	for i, sensor := range s.Sensors {
		both, depth = both+perSignal+int64(len(sensor.Name)), depth+int64(s.depth(i))
	}
	for i, sensor := range s.Outlooks {
		const perPoint = 24
		both += perSignal + int64(len(sensor.Name)) + perPoint*int64(s.points(s.lag(i)))
	}
	if s.Curve {
		both += 8 * int64(s.Horizon+1) * int64(len(s.Inputs))
	}
	return both + heldMemory*depth, both + heldSaved*depth
}
