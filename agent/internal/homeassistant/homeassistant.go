// Package homeassistant describes an agent to Home Assistant, as one device with four entities for each model.
package homeassistant

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

// Discovery holds the messages and topics of Home Assistant's device discovery.
type Discovery struct {
	ConfigTopic string // takes Config, retained
	BirthTopic  string // says "online" when Home Assistant has started

	root    topic.Root
	payload payload
}

type payload struct {
	Device     device               `json:"device"`
	Origin     origin               `json:"origin"`
	Components map[string]component `json:"components"`
}

type device struct {
	Identifiers []string `json:"identifiers"`
	Name        string   `json:"name"`
	Model       string   `json:"model"`
	Version     string   `json:"sw_version"`
}

type origin struct {
	Name    string `json:"name"`
	Version string `json:"sw_version"`
}

// A component with only a platform removes its entity. Unset keys must be left
// out, since an empty one makes Home Assistant reject the entity.
type component struct {
	Platform         string         `json:"platform"`
	UniqueID         string         `json:"unique_id,omitempty"`
	DefaultEntityID  string         `json:"default_entity_id,omitempty"`
	Name             string         `json:"name,omitempty"`
	StateTopic       string         `json:"state_topic,omitempty"`
	ValueTemplate    string         `json:"value_template,omitempty"`
	AttributesTopic  string         `json:"json_attributes_topic,omitempty"`
	Unit             string         `json:"unit_of_measurement,omitempty"`
	DeviceClass      string         `json:"device_class,omitempty"`
	Precision        int            `json:"suggested_display_precision,omitempty"`
	Availability     []availability `json:"availability,omitempty"`
	AvailabilityMode string         `json:"availability_mode,omitempty"`
}

type availability struct {
	Topic string `json:"topic"`
}

// New describes the agent that cfg configures.
func New(cfg *config.Config, version string) *Discovery {
	id := "inkling_" + identifier(cfg.Name)
	d := &Discovery{
		ConfigTopic: cfg.HomeAssistant.Prefix + "/device/" + id + "/config",
		BirthTopic:  cfg.HomeAssistant.Prefix + "/status",
		root:        topic.Of(cfg),
		payload: payload{
			Device:     device{[]string{id}, "Inkling " + cfg.Name, "Inkling", version},
			Origin:     origin{"inkling", version},
			Components: map[string]component{},
		},
	}
	for _, m := range cfg.Models {
		d.addModel(cfg.Name, m.Name, cfg.Sensors[m.Target])
	}
	return d
}

func (d *Discovery) addModel(agent, model string, target config.Sensor) {
	add := func(kind string, c component) {
		c.UniqueID = strings.Join([]string{"inkling", agent, model, kind}, "/")
		c.DefaultEntityID = c.Platform + "." + slug("inkling", agent, model, kind)
		c.Name = model + " " + kind
		c.Availability = []availability{{d.root.Availability()}, {d.root.ModelAvailability(model)}}
		c.AvailabilityMode = "all"
		d.payload.Components[identifier(model)+"_"+kind] = c
	}
	// There is no state_class: Home Assistant keeps that for measurements of the present.
	number := func(field, attributesTopic string) component {
		return component{
			Platform: "sensor", StateTopic: d.root.Prediction(model), AttributesTopic: attributesTopic,
			ValueTemplate: "{{ value_json." + field + " }}", // null renders as None, which means unknown
			Unit:          target.Unit, DeviceClass: target.DeviceClass, Precision: 2,
		}
	}
	add("prediction", number("value", d.root.Prediction(model)))
	add("lower", number("lower", ""))
	add("upper", number("upper", ""))
	add("anomaly", component{
		Platform: "binary_sensor", StateTopic: d.root.Outcome(model), AttributesTopic: d.root.Outcome(model),
		ValueTemplate: "{{ 'ON' if value_json.anomaly else 'OFF' }}", DeviceClass: "problem",
	})
}

// Config returns the discovery message.
func (d *Discovery) Config() []byte { return d.payload.encode() }

// Removal compares the discovery message that the broker has retained with the
// present one. If models have gone, it returns their names and the message that
// removes their entities, which Config must follow. Merely leaving an entity out
// does not remove it.
func (d *Discovery) Removal(retained []byte) (message []byte, models []string) {
	var earlier payload
	if json.Unmarshal(retained, &earlier) != nil {
		return nil, nil
	}
	update := d.payload
	update.Components = maps.Clone(update.Components)
	for key, c := range earlier.Components {
		if _, present := update.Components[key]; present || c.Platform != "sensor" && c.Platform != "binary_sensor" {
			continue
		}
		update.Components[key] = component{Platform: c.Platform}
		// A name is trusted only if it makes a topic that is safe to publish to.
		model := strings.TrimSuffix(c.Name, " anomaly")
		if c.StateTopic == d.root.Outcome(model) && !strings.ContainsAny(model, "/+#\x00") {
			models = append(models, model)
		}
	}
	if len(update.Components) == len(d.payload.Components) {
		return nil, nil
	}
	slices.Sort(models)
	return update.encode(), models
}

func (p payload) encode() []byte {
	text, _ := json.Marshal(p) // strings and integers cannot fail
	return text
}

func isAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

// identifier keeps to the characters that a discovery topic allows, and keeps distinct names distinct.
func identifier(name string) string {
	safe := strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || r == '-' {
			return r
		}
		return '_'
	}, name)
	if safe != name {
		return fmt.Sprintf("%s_%08x", safe, crc32.ChecksumIEEE([]byte(name)))
	}
	return safe
}

// slug joins words as an entity id needs them: lower case, with single underscores.
func slug(names ...string) string {
	words := strings.FieldsFunc(strings.Join(names, " "), func(r rune) bool { return !isAlphanumeric(r) })
	return strings.ToLower(strings.Join(words, "_"))
}
