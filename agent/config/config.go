// Package config turns a TOML file into validated settings, with every default filled in.
package config

import (
	"math"
	"time"

	"github.com/inkling-edge/inkling/sensors"
)

// Never is the MaxAge of a sensor whose value stands until the next one.
const Never = time.Duration(math.MaxInt64)

// Config is one agent's settings. Sensors and Models keep the file's order.
type Config struct {
	Name            string
	Timezone        *time.Location
	StateDir        string // empty turns checkpoints off
	CheckpointEvery time.Duration
	MemoryLimit     int64 // bytes
	MQTT            MQTT
	HomeAssistant   HomeAssistant
	Sensors         []Sensor
	Models          []Model

	file string // for errors
}

// MQTT is the [mqtt] table.
type MQTT struct {
	Broker                           string // a URL with scheme and port, and without credentials
	Username, Password, PasswordFile string
	CAFile, CertFile, KeyFile        string
	ClientID, Prefix                 string
	QoS                              byte
	Retain                           bool
	MaxPayload                       int // bytes
}

// HomeAssistant is the [homeassistant] table.
type HomeAssistant struct {
	Discovery bool
	Prefix    string
}

// Sensor is a [sensor.NAME] table.
type Sensor struct {
	sensors.Spec
	MaxAge            time.Duration // zero leaves it to each model: an hour, two steps, or the sensor's habit
	Mean              bool          // aggregate = "mean"
	Period            float64       // zero unless the value wraps round
	Unit, DeviceClass string
}

// Model is a [model.NAME] table.
type Model struct {
	Name             string
	Target           int // index into Config.Sensors
	Inputs           []Input
	Calendar         []string // "time_of_day", "weekend", "time_of_year"
	Every, Horizon   time.Duration
	MaxPending       int
	Budget           int
	Coverage         float64
	AnomalyThreshold float64
	Seed             uint64
	FillMissing      bool
	Learners         []Learner // empty for the default committee
}

// Input is a sensor's value, now or a whole number of steps earlier.
type Input struct {
	Sensor int // index into Config.Sensors
	Lag    time.Duration
}

// Learner is a [[model.NAME.learner]] table.
type Learner struct {
	Bandwidth, Ridge float64
	Window           int
	Eviction         string // "leverage" or "error"
}

// Specs returns what a decoder needs to know of each sensor.
func (c *Config) Specs() []sensors.Spec {
	specs := make([]sensors.Spec, len(c.Sensors))
	for i, s := range c.Sensors {
		specs[i] = s.Spec
	}
	return specs
}
