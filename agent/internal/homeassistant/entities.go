package homeassistant

import (
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

// An entity is a component before it has been given its owner's name.
type entity struct {
	kind string // ends its ids, so it must never change
	component
}

// The recorder stores a row for each new set of attributes, so these hold nothing that changes with every message.
// Fields are read with brackets where a dict has a method of the same name.
const (
	predictionAttributes = `{{ {'ready': value_json.ready, 'novelty': value_json.novelty | round(1), 'missing': value_json.get('missing', [])} | tojson }}`
	anomalyAttributes    = `{{ ({'actual': value_json.actual, 'predicted': value_json.predicted, 'error': value_json.error, 'score': value_json.score}` +
		` if value_json.anomaly else {}) | tojson }}`
	alarmAttributes = `{{ {'status': value_json.state, 'text': value_json.text, 'sensor': value_json.get('sensor'), 'value': value_json.get('value'),` +
		` 'usual_low': value_json.get('usual_low'), 'usual_high': value_json.get('usual_high')} | tojson }}`
	longCurveAttributes = `{{ {'time': value_json.time, 'every_seconds': value_json.every_seconds, 'values': value_json['values'],` +
		` 'ready': value_json.ready, 'missing': value_json.get('missing', [])} | tojson }}`
)

// mostBounded is how many steps fit well within the recorder's 16 KiB of attributes, with their bounds.
const mostBounded = 288

func modelEntities(root topic.Root, m config.Model, target *config.Sensor) []entity {
	// There is no state_class: Home Assistant keeps that for measurements of the present.
	number := func(topic, field string) component {
		return component{
			Platform: "sensor", StateTopic: topic, ValueTemplate: "{{ value_json" + field + " }}", // null renders as None, which means unknown
			Unit: target.Unit, DeviceClass: classOf(target), Precision: 2,
		}
	}
	predictions, outcomes, curves := root.Prediction(m.Name), root.Outcome(m.Name), root.Curve(m.Name)
	entities := []entity{
		{"prediction", number(predictions, ".value").withAttributes(predictionAttributes)},
		{"lower", number(predictions, ".lower")},
		{"upper", number(predictions, ".upper")},
		{"anomaly", component{
			Platform: "binary_sensor", StateTopic: outcomes, ValueTemplate: "{{ 'ON' if value_json.anomaly else 'OFF' }}",
			DeviceClass: "problem", EnabledByDefault: new(false),
		}.withAttributes(anomalyAttributes)},
	}
	if !m.Curve {
		return entities
	}
	curve := number(curves, "['values'][0]").withAttributes("")
	if m.Horizon/m.Every > mostBounded {
		curve.AttributesTemplate = longCurveAttributes
	}
	entities = append(entities, entity{"curve", curve})
	energy := func(kind, name string) {
		c := number(curves, "."+kind+"_kwh")
		c.Name, c.Unit, c.DeviceClass = name, "kWh", "energy"
		entities = append(entities, entity{kind, c})
	}
	if target.Kilowatts() > 0 && m.Horizon >= 24*time.Hour {
		if energy("energy_today", "energy, rest of today"); m.Horizon > 24*time.Hour {
			energy("energy_tomorrow", "energy, tomorrow")
		}
	}
	return entities
}

func monitorEntities(root topic.Root, m config.Monitor) []entity {
	return []entity{{"alarm", component{
		Platform: "binary_sensor", StateTopic: root.Alarm(m.Name), DeviceClass: "problem",
		ValueTemplate: "{{ 'ON' if value_json.state == 'alarm' else 'OFF' }}",
	}.withAttributes(alarmAttributes)}}
}

// withAttributes takes them from the state's own message.
func (c component) withAttributes(template string) component {
	c.AttributesTopic, c.AttributesTemplate = c.StateTopic, template
	return c
}
