// Package sensors turns the bytes that devices send into readings.
package sensors

import "time"

// A Spec says where one sensor's value is found and how to clean it.
type Spec struct {
	Name      string
	Topic     string            // MQTT filter; + and # are allowed
	Field     string            // JSON path, SenML name, or Influx or form key; empty for the whole payload
	Format    string            // "auto" (also when empty), "senml", "influx" or "form"
	Match     map[string]string // path (Influx: tag) to the value that a message must carry there
	TimeField string            // path of the reading's own time
	Column    string            // column or entity id in recorded files; empty for Name
	Attribute string            // in a Home Assistant export, the column to read instead of the state

	Min, Max *float64           // a value outside them is unavailable; nil for no limit
	Missing  []float64          // values that mean unavailable
	Map      map[string]float64 // text to number, in any letter case
	Scale    float64            // applied after the checks; zero means 1
	Offset   float64
	Counter  bool // a running total, which yields its rate per second
	Ahead    bool // the readings are about the future, and Field and TimeField may walk a list of them
}

// A Reading is one sensor's value at one time.
type Reading struct {
	Sensor   int     // index of the sensor's Spec
	Time     int64   // Unix nanoseconds
	Value    float64 // finite, or NaN for "unavailable"
	Stamped  bool    // Time came from the payload and not from its arrival
	Retained bool    // the broker replayed the message
	Lasting  bool    // it comes from a record of every change, so it stands until the next

	// A counter's Value is its rate over Span. Rise is that rate times those seconds,
	// plus whatever it counted since its last reading that no rate could be given for.
	Span time.Duration
	Rise float64
}
