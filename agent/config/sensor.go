package config

import (
	"errors"
	"strconv"

	"github.com/inkling-edge/inkling/sensors"
)

func readSensor(t table) Sensor {
	t.allow(sensorSection)
	if advice := nameAdvice(t.name()); advice != "" {
		t.failf("", "%s", advice)
	}
	s := Sensor{
		Spec: sensors.Spec{
			Name:      t.name(),
			Topic:     t.text("topic", ""),
			Field:     t.text("field", ""),
			Format:    t.choice("format", "auto", "senml", "influx", "form"),
			Match:     readMatch(t),
			TimeField: t.text("time_field", ""),
			Column:    t.text("column", ""),
			Attribute: t.text("attribute", ""),
			Min:       t.optionalNumber("min"),
			Max:       t.optionalNumber("max"),
			Missing:   readMissing(t),
			Map:       readMap(t),
			Scale:     t.number("scale", 1),
			Offset:    t.number("offset", 0),
			Counter:   t.flag("counter"),
			Ahead:     t.flag("ahead"),
		},
		MaxAge:      t.periodOrNever("max_age", 0),
		Mean:        t.choice("aggregate", "last", "mean") == "mean",
		Period:      t.number("period", 0),
		Unit:        t.text("unit", ""),
		DeviceClass: t.text("device_class", ""),
	}
	if s.Scale == 0 {
		t.failf("scale", "0 would erase every reading; use 1 to leave them as they are")
	}
	if _, given := asNumber(t.values["period"]); given && (s.Period <= 0 || s.Counter) {
		t.failf("period", "is the positive number at which the value wraps round, as 360 for a direction; a counter has none")
	}
	if all, ok := s.Validate().(interface{ Unwrap() []error }); ok {
		for _, err := range all.Unwrap() {
			fault, _ := errors.AsType[sensors.KeyError](err)
			t.failf(fault.Key, "%s", fault.Advice)
		}
	}
	return s
}

func readMissing(t table) (missing []float64) {
	for _, item := range t.list("missing") {
		x, ok := asNumber(item)
		if !ok {
			t.failf("missing", `needs a list of numbers without quotes, as in [85, -127]; words such as "nan" and "unavailable" count as missing already`)
			return nil
		}
		missing = append(missing, x)
	}
	return missing
}

func readMap(sensor table) map[string]float64 {
	t := sensor.inline("map", `{ heating = 1, idle = 0 }`)
	if len(t.values) == 0 {
		return nil
	}
	numbers := map[string]float64{}
	for _, text := range t.keys() {
		numbers[text] = t.number(text, 0)
	}
	return numbers
}

func readMatch(sensor table) map[string]string {
	t := sensor.inline("match", `{ model = "Nexus-TH", id = 41 }`)
	if len(t.values) == 0 {
		return nil
	}
	match := map[string]string{}
	flattenMatch(match, "", t)
	return match
}

// flattenMatch turns the tables that TOML makes of { device.id = 7 } back into paths.
func flattenMatch(match map[string]string, prefix string, t table) {
	for _, key := range t.keys() {
		switch value := t.values[key].(type) {
		case string:
			match[prefix+key] = value
		case int64:
			match[prefix+key] = strconv.FormatInt(value, 10)
		case float64:
			match[prefix+key] = strconv.FormatFloat(value, 'f', -1, 64)
		case bool:
			match[prefix+key] = strconv.FormatBool(value)
		case map[string]any:
			flattenMatch(match, prefix+key+".", t.child(key))
		default:
			t.failf(key, "needs one value: text in quotes, a number, true or false")
		}
	}
}

// inline returns a table that is usually written on one line.
func (t table) inline(key, example string) table {
	values, _ := get[map[string]any](t, key, "a table, as in "+key+" = "+example)
	return table{doc: t.doc, path: t.pathTo(key), values: values}
}
