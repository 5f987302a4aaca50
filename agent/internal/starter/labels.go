package starter

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/sensors"
)

// A survey holds at most maxLabels, from texts of at most maxKeyBytes.
const maxLabels = 4096

// A label is what a home's own software says of a field.
type label struct {
	name, unit, class string
	total             bool   // it only counts up
	minor             bool   // it is a setting, or about the device
	entity            string // its id, if Home Assistant's Statestream publishes it
}

// labels are keyed as fields are, less the format.
type labels map[string]label

func labelKey(topic string, match map[string]string, path string) string {
	return topic + "\x00" + matchTable(match) + "\x00" + path
}

func (l labels) edit(key string, change func(*label)) {
	entry, known := l[key]
	if change(&entry); (known || len(l) < maxLabels) && len(key)+len(entry.name)+len(entry.unit)+len(entry.class) <= maxKeyBytes {
		l[key] = entry
	}
}

// An announcement is a Home Assistant discovery message, or one component of it.
type announcement map[string]any

// get returns the value of a key or of its abbreviation.
func get[T any](a announcement, long, short string) T {
	value, ok := a[long].(T)
	if !ok {
		value, _ = a[short].(T)
	}
	return value
}

// readDiscovery takes a message on homeassistant/PLATFORM/…/config.
func (l labels) readDiscovery(topic string, payload []byte) {
	var top announcement
	if json.Unmarshal(payload, &top) != nil {
		return
	}
	l.readComponent(strings.Split(topic, "/")[1], top, top)
	for _, c := range get[map[string]any](top, "components", "cmps") {
		component, _ := c.(map[string]any)
		l.readComponent(get[string](component, "platform", "p"), component, top)
	}
}

func (l labels) readComponent(platform string, a, top announcement) {
	text := func(long, short string) string { return get[string](a, long, short) }
	topic := cmp.Or(text("state_topic", "stat_t"), get[string](top, "state_topic", "stat_t"))
	path, plain := pathIn(text("value_template", "val_tpl"))
	if topic == "" || !plain {
		return
	}
	device := get[string](get[map[string]any](top, "device", "dev"), "name", "name")
	class := text("device_class", "dev_cla")
	name := cmp.Or(text("name", "name"), class, path)
	if !strings.HasPrefix(strings.ToLower(name), strings.ToLower(device)) {
		name = device + " " + name
	}
	l.edit(labelKey(strings.Replace(topic, "~", cmp.Or(text("~", "~"), get[string](top, "~", "~"), "~"), 1), nil, path), func(entry *label) {
		*entry = label{
			name: name, unit: text("unit_of_measurement", "unit_of_meas"), class: class, total: strings.HasPrefix(text("state_class", "stat_cla"), "total"),
			minor: text("entity_category", "ent_cat") != "" || platform != "sensor" && platform != "binary_sensor" && platform != "switch",
		}
	})
}

// pathIn turns {{ value_json['a'].b | round(1) }} into a.b. It is not plain if the template does more than pick a value.
func pathIn(template string) (path string, plain bool) {
	expression, filters, _ := strings.Cut(strings.Trim(template, "{} \n"), "|")
	expression = strings.TrimSpace(expression)
	rest, isJSON := strings.CutPrefix(expression, "value_json")
	if strings.ContainsAny(filters, "*/+-") || strings.ContainsAny(rest, "*/+(%") {
		return "", false
	}
	rest = strings.NewReplacer(`['`, ".", `']`, "", `["`, ".", `"]`, "").Replace(rest)
	return strings.TrimPrefix(rest, "."), isJSON || expression == "" || expression == "value"
}

const domains = "sensor binary_sensor climate weather water_heater humidifier light switch fan cover lock media_player number input_number " +
	"input_boolean select counter sun zone person device_tracker automation script update vacuum valve"

// cutEntity splits BASE/DOMAIN/ID/ATTRIBUTE. Other software has topics of that shape too.
func cutEntity(topic string) (stateTopic, entity, attribute string) {
	levels := strings.Split(topic, "/")
	if n := len(levels); n >= 4 && isAmong(domains, levels[n-3]) {
		return strings.TrimSuffix(topic, levels[n-1]) + "state", levels[n-3] + "." + levels[n-2], levels[n-1]
	}
	return "", "", ""
}

// readStatestream takes an attribute that describes its entity, or shows that Statestream publishes it.
func (l labels) readStatestream(topic string, payload []byte) {
	stateTopic, entity, attribute := cutEntity(topic)
	describes := isAmong("friendly_name unit_of_measurement device_class state_class last_changed last_updated", attribute)
	if entity == "" || !describes && !strings.HasPrefix(topic, "homeassistant/") {
		return
	}
	var text string
	_ = json.Unmarshal(payload, &text) // what is no text describes nothing
	l.edit(labelKey(stateTopic, nil, ""), func(entry *label) {
		domain, id, _ := strings.Cut(entity, ".")
		entry.entity, entry.name = entity, cmp.Or(entry.name, id)
		entry.minor = !isAmong("sensor binary_sensor switch", domain) || strings.HasPrefix(id, "inkling_")
		switch attribute {
		case "friendly_name":
			entry.name = text
		case "unit_of_measurement":
			entry.unit = text
		case "device_class":
			entry.class = text
		case "state_class":
			entry.total = strings.HasPrefix(text, "total")
		}
	})
}

// domoticzValues says what a device's numbered values are, by its type or subtype.
var domoticzValues = map[string][]label{
	"Temp":                   {{unit: "°C", class: "temperature"}},
	"Temp + Humidity":        {{unit: "°C", class: "temperature"}, {unit: "%", class: "humidity"}},
	"Temp + Humidity + Baro": {{unit: "°C", class: "temperature"}, {unit: "%", class: "humidity"}, {minor: true}, {unit: "hPa", class: "pressure"}},
	"Usage":                  {{unit: "W", class: "power"}},
	"kWh":                    {{unit: "W", class: "power"}, {unit: "Wh", class: "energy", total: true}},
	"Energy":                 {{minor: true}, {minor: true}, {minor: true}, {minor: true}, {unit: "W", class: "power"}}, // a P1 meter's, after its four totals
}

// readDomoticz takes a device's name and type from its own message.
func (l labels) readDomoticz(topic string, payload []byte, fields []sensors.Field) {
	var device struct{ Name, Dtype, Stype string }
	if len(fields) == 0 || fields[0].Match["idx"] == "" || json.Unmarshal(payload, &device) != nil {
		return
	}
	values := slices.Concat(domoticzValues[device.Dtype], domoticzValues[device.Stype])
	for _, f := range fields {
		l.edit(labelKey(topic, f.Match, f.Path), func(entry *label) {
			*entry = label{minor: len(values) > 0 || f.Path != "svalue1" && (f.Path != "nvalue" || !strings.Contains(device.Dtype, "Switch"))}
			if digit, ok := strings.CutPrefix(f.Path, "svalue"); ok && len(digit) == 1 && int(digit[0]-'1') < len(values) {
				*entry = values[digit[0]-'1']
			}
			entry.name = device.Name + " " + entry.class
		})
	}
}

// of returns a field's label. Of an entity's attributes, only a few are measurements.
func (l labels) of(f *field) label {
	stateTopic, _, attribute := cutEntity(f.topic)
	owner := l[labelKey(stateTopic, nil, "")]
	if owner.entity == "" || attribute == "state" {
		return l[labelKey(f.topic, f.Match, f.Path)]
	}
	domain, _, _ := strings.Cut(owner.entity, ".")
	class, current := strings.CutPrefix(attribute, "current_")
	measured := (current || domain == "weather") && isAmong("temperature humidity", class)
	return label{name: owner.name + " " + class, minor: !measured, entity: owner.entity}
}
