// Package homeassistant describes an agent to Home Assistant, as one device with entities for each model and monitor.
package homeassistant

import (
	"cmp"
	"encoding/json"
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
	retain  bool // predictions are retained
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
	Platform           string         `json:"platform"`
	UniqueID           string         `json:"unique_id,omitempty"`
	DefaultEntityID    string         `json:"default_entity_id,omitempty"`
	Name               string         `json:"name,omitempty"`
	StateTopic         string         `json:"state_topic,omitempty"`
	ValueTemplate      string         `json:"value_template,omitempty"`
	AttributesTopic    string         `json:"json_attributes_topic,omitempty"`
	AttributesTemplate string         `json:"json_attributes_template,omitempty"`
	EnabledByDefault   *bool          `json:"enabled_by_default,omitempty"`
	Unit               string         `json:"unit_of_measurement,omitempty"`
	DeviceClass        string         `json:"device_class,omitempty"`
	Precision          int            `json:"suggested_display_precision,omitempty"`
	Availability       []availability `json:"availability,omitempty"`
	AvailabilityMode   string         `json:"availability_mode,omitempty"`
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
		retain:      cfg.MQTT.Retain,
		payload: payload{
			Device:     device{[]string{id}, "Inkling " + cfg.Name, "Inkling", version},
			Origin:     origin{"inkling", version},
			Components: map[string]component{},
		},
	}
	add := func(owner string, entities []entity, needs ...availability) {
		for _, e := range entities {
			c := e.component
			c.UniqueID = strings.Join([]string{"inkling", cfg.Name, owner, e.kind}, "/")
			c.DefaultEntityID = c.Platform + "." + strings.Join([]string{"inkling", distinctSlug(cfg.Name, nil), distinctSlug(owner, cfg.Names()), e.kind}, "_")
			c.Name = owner + " " + cmp.Or(c.Name, e.kind)
			c.Availability, c.AvailabilityMode = append([]availability{{d.root.Availability()}}, needs...), "all"
			d.payload.Components[identifier(owner)+"_"+e.kind] = c
		}
	}
	for _, m := range cfg.Models {
		add(m.Name, modelEntities(d.root, m, &cfg.Sensors[m.Target]), availability{d.root.ModelAvailability(m.Name)})
	}
	for _, m := range cfg.Monitors {
		add(m.Name, monitorEntities(d.root, m))
	}
	return d
}

// Config returns the discovery message.
func (d *Discovery) Config() []byte { return d.payload.encode() }

// Removal compares the discovery message that the broker has retained with the present one.
// If entities have gone, it returns the message that removes them, which Config must follow,
// their names, and the retained topics that only they used. Merely leaving an entity out does not remove it.
func (d *Discovery) Removal(retained []byte) (message []byte, names, topics []string) {
	var earlier payload
	if json.Unmarshal(retained, &earlier) != nil {
		return nil, nil, nil
	}
	update := d.payload
	update.Components = maps.Clone(update.Components)
	for key, c := range earlier.Components {
		if _, present := update.Components[key]; !present && (c.Platform == "sensor" || c.Platform == "binary_sensor") {
			update.Components[key] = component{Platform: c.Platform}
			names, topics = append(names, c.Name), append(topics, c.topics()...)
		}
	}
	if names == nil {
		return nil, nil, nil
	}
	slices.Sort(names)
	slices.Sort(topics)
	return update.encode(), names, slices.DeleteFunc(slices.Compact(topics), func(name string) bool { return !d.stale(name) })
}

func (c component) topics() []string {
	topics := []string{c.StateTopic}
	for _, a := range c.Availability {
		topics = append(topics, a.Topic)
	}
	return topics
}

// stale reports whether a topic is one that this agent retains, and no longer uses. Whoever can publish may have named it.
func (d *Discovery) stale(name string) bool {
	owner, _, _ := strings.Cut(strings.TrimPrefix(name, string(d.root)), "/")
	retained := []string{d.root.ModelAvailability(owner), d.root.Curve(owner), d.root.Alarm(owner)}
	if d.retain {
		retained = append(retained, d.root.Prediction(owner))
	}
	for _, c := range d.payload.Components {
		if slices.Contains(c.topics(), name) {
			return false
		}
	}
	return slices.Contains(retained, name) && !strings.ContainsAny(owner, "+#\x00")
}

func (p payload) encode() []byte {
	text, _ := json.Marshal(p) // strings and integers cannot fail
	return text
}
