// Package topic names the MQTT topics that an agent publishes to.
package topic

import "github.com/inkling-edge/inkling/agent/config"

// A Root is what all of one agent's topics start with, the slash included.
type Root string

// Of returns an agent's root.
func Of(cfg *config.Config) Root { return Root(cfg.MQTT.Prefix + "/" + cfg.Name + "/") }

// Status carries the periodic report.
func (r Root) Status() string { return string(r) + "status" }

// Availability says whether the agent is connected.
func (r Root) Availability() string { return string(r) + "availability" }

// ModelAvailability says whether a model is taking steps.
func (r Root) ModelAvailability(model string) string { return string(r) + model + "/availability" }

// Prediction carries a model's prediction at each step.
func (r Root) Prediction(model string) string { return string(r) + model + "/prediction" }

// Outcome carries each label, beside what was predicted for it.
func (r Root) Outcome(model string) string { return string(r) + model + "/outcome" }

// Curve carries a model's forecast of every step up to its horizon.
func (r Root) Curve(model string) string { return string(r) + model + "/curve" }

// Alarm carries a monitor's state.
func (r Root) Alarm(monitor string) string { return string(r) + monitor + "/alarm" }
