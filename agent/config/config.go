// Package config turns a TOML file into validated settings, with every default filled in.
package config

import (
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/sensors"
)

// Never is the MaxAge of a sensor whose value stands until the next one, and the AcceptAfter of an alarm that stays on.
const Never = time.Duration(math.MaxInt64)

// Config is one agent's settings. Sensors, Models and Monitors keep the file's order.
type Config struct {
	Name            string
	Timezone        *time.Location
	StateDir        string // empty turns checkpoints off
	CheckpointEvery time.Duration
	MemoryLimit     int64 // bytes
	MQTT            MQTT
	Polls           []Poll
	HomeAssistant   HomeAssistant
	Sensors         []Sensor
	Models          []Model
	Monitors        []Monitor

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

// Poll is an [[mqtt.poll]] table.
type Poll struct {
	Topic, Payload string
	Every          time.Duration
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

// Kilowatts returns how many kW the sensor's unit is, or 0 if it is no power.
func (s *Sensor) Kilowatts() float64 {
	return kilowatts[s.Unit]
}

var kilowatts = map[string]float64{"mW": 1e-6, "W": 1e-3, "kW": 1, "MW": 1e3}

// Model is a [model.NAME] table.
type Model struct {
	Name               string
	Target             int // index into Config.Sensors
	Inputs             []Input
	Calendar           []string // "time_of_day", "weekend", "time_of_year"
	Every, Horizon     time.Duration
	MaxPending         int
	Budget             int
	Coverage           float64
	AnomalyThreshold   float64
	Seed               uint64
	Curve, FillMissing bool
	Learners           []Learner // empty for the default committee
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

// Monitor is a [monitor.NAME] table.
type Monitor struct {
	Name        string
	Sensors     []int // indices into Config.Sensors
	Every       time.Duration
	LearnFor    time.Duration // zero for a day, or 150 steps if that is longer
	AcceptAfter time.Duration // or Never
	Sensitivity float64
}

// Names returns those of the models, and then of the monitors.
func (c *Config) Names() (names []string) {
	for _, m := range c.Models {
		names = append(names, m.Name)
	}
	for _, m := range c.Monitors {
		names = append(names, m.Name)
	}
	return names
}

// Uses reports whether any model or monitor reads a sensor.
func (c *Config) Uses(sensor int) bool {
	reads := func(m Model) bool {
		return m.Target == sensor || slices.ContainsFunc(m.Inputs, func(in Input) bool { return in.Sensor == sensor })
	}
	return slices.ContainsFunc(c.Models, reads) || slices.ContainsFunc(c.Monitors, func(m Monitor) bool { return slices.Contains(m.Sensors, sensor) })
}

// Specs returns what a decoder needs to know of each sensor.
func (c *Config) Specs() []sensors.Spec {
	specs := make([]sensors.Spec, len(c.Sensors))
	for i, s := range c.Sensors {
		specs[i] = s.Spec
	}
	return specs
}
