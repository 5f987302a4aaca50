package homeassistant

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

func discovery(t *testing.T, name, sensorKeys string, models ...string) *Discovery {
	text := fmt.Sprintf("name = %q\n[sensor.indoor]\n%s\n", name, sensorKeys)
	for _, model := range models {
		text += fmt.Sprintf("[model.%q]\ntarget = 'indoor'\nevery = '1h'\nhorizon = '1h'\n", model)
	}
	cfg, err := config.Parse("test.toml", []byte(text))
	require.NoError(t, err)
	return New(cfg, "1.2.3")
}

func components(t *testing.T, message []byte) map[string]map[string]any {
	var p struct{ Components map[string]map[string]any }
	require.NoError(t, json.Unmarshal(message, &p))
	return p.Components
}

func TestConfig(t *testing.T) {
	d := discovery(t, "attic", "unit = '°C'\ndevice_class = 'temperature'", "soon")
	assert.Equal(t, "homeassistant/device/inkling_attic/config", d.ConfigTopic)
	assert.Equal(t, "homeassistant/status", d.BirthTopic)

	const available = `"availability_mode": "all",
		"availability": [{"topic": "inkling/attic/availability"}, {"topic": "inkling/attic/soon/availability"}]`
	const number = `"platform": "sensor", "state_topic": "inkling/attic/soon/prediction",
		"unit_of_measurement": "°C", "device_class": "temperature", "suggested_display_precision": 2, ` + available
	assert.JSONEq(t, `{
		"device": {"identifiers": ["inkling_attic"], "name": "Inkling attic", "model": "Inkling", "sw_version": "1.2.3"},
		"origin": {"name": "inkling", "sw_version": "1.2.3"},
		"components": {
			"soon_prediction": {"name": "soon prediction", "unique_id": "inkling/attic/soon/prediction",
				"default_entity_id": "sensor.inkling_attic_soon_prediction", "value_template": "{{ value_json.value }}",
				"json_attributes_topic": "inkling/attic/soon/prediction", "json_attributes_template": "`+predictionAttributes+`", `+number+`},
			"soon_lower": {"name": "soon lower", "unique_id": "inkling/attic/soon/lower",
				"default_entity_id": "sensor.inkling_attic_soon_lower", "value_template": "{{ value_json.lower }}", `+number+`},
			"soon_upper": {"name": "soon upper", "unique_id": "inkling/attic/soon/upper",
				"default_entity_id": "sensor.inkling_attic_soon_upper", "value_template": "{{ value_json.upper }}", `+number+`},
			"soon_anomaly": {"name": "soon anomaly", "unique_id": "inkling/attic/soon/anomaly",
				"default_entity_id": "binary_sensor.inkling_attic_soon_anomaly", "platform": "binary_sensor",
				"state_topic": "inkling/attic/soon/outcome", "json_attributes_topic": "inkling/attic/soon/outcome",
				"value_template": "{{ 'ON' if value_json.anomaly else 'OFF' }}", "device_class": "problem",
				"json_attributes_template": "`+anomalyAttributes+`", "enabled_by_default": false, `+available+`}
		}}`, string(d.Config()))
}

func TestAwkwardNamesAndUnsetKeys(t *testing.T) {
	d := discovery(t, "Küche.1", "", "a b", "a.b", "a_b", `"<é>"`, "кухня", "спальня", "A_B")
	// The patterns are Home Assistant's own, for a discovery topic and an entity id.
	assert.Regexp(t, `^homeassistant/device/[a-zA-Z0-9_-]+/config$`, d.ConfigTopic)
	all := components(t, d.Config())
	assert.Len(t, all, 28)
	ids := map[any]bool{}
	for key, c := range all {
		assert.False(t, ids[c["default_entity_id"]], "%s is asked for twice", c["default_entity_id"])
		ids[c["default_entity_id"]] = true
		assert.Regexp(t, `^[a-zA-Z0-9_-]+$`, key)
		assert.Regexp(t, `^(binary_)?sensor\.[a-z0-9]+(_[a-z0-9]+)*$`, c["default_entity_id"])
		for name, value := range c {
			assert.NotEqual(t, "", value, name)
		}
	}
}

func TestRemoval(t *testing.T) {
	before, after := discovery(t, "attic", "", "kept", "gone"), discovery(t, "attic", "", "kept", "new")
	message, names, topics := after.Removal(before.Config())
	assert.Equal(t, []string{"gone anomaly", "gone lower", "gone prediction", "gone upper"}, names)
	assert.Equal(t, []string{"inkling/attic/gone/availability"}, topics)
	want := components(t, after.Config())
	for kind, platform := range map[string]string{"prediction": "sensor", "lower": "sensor", "upper": "sensor", "anomaly": "binary_sensor"} {
		want["gone_"+kind] = map[string]any{"platform": platform}
	}
	assert.Equal(t, want, components(t, message))

	for _, retained := range []string{string(after.Config()), "", "{", `{"components": {"x": {}}}`} {
		message, _, _ := after.Removal([]byte(retained))
		assert.Nil(t, message, retained)
	}
}

func curveOf(t *testing.T, unit, horizon string) *Discovery {
	text := fmt.Sprintf("name = 'attic'\n[sensor.pv]\nunit = %q\n[model.solar]\ntarget = 'pv'\nevery = '15m'\nhorizon = %q\ncurve = true", unit, horizon)
	cfg, err := config.Parse("test.toml", []byte(text))
	require.NoError(t, err)
	return New(cfg, "")
}

func TestCurveEntities(t *testing.T) {
	day := components(t, curveOf(t, "W", "24h").Config())
	assert.Equal(t, "inkling/attic/solar/curve", day["solar_curve"]["json_attributes_topic"])
	assert.Equal(t, "{{ value_json['values'][0] }}", day["solar_curve"]["value_template"])
	assert.NotContains(t, day["solar_curve"], "json_attributes_template")
	assert.Equal(t, "{{ value_json.energy_today_kwh }}", day["solar_energy_today"]["value_template"])
	assert.NotContains(t, day, "solar_energy_tomorrow")

	week := components(t, curveOf(t, "kW", "7d").Config())
	assert.Equal(t, "solar energy, tomorrow", week["solar_energy_tomorrow"]["name"])
	assert.Equal(t, longCurveAttributes, week["solar_curve"]["json_attributes_template"], "the bounds would not fit")
	assert.Len(t, components(t, curveOf(t, "°C", "48h").Config()), 5)
	assert.Len(t, components(t, curveOf(t, "W", "6h").Config()), 5)
}

func TestOnlyOwnRetainedTopicsAreCleared(t *testing.T) {
	plain := discovery(t, "attic", "", "solar")
	_, _, topics := plain.Removal(curveOf(t, "W", "24h").Config())
	assert.Equal(t, []string{"inkling/attic/solar/curve"}, topics)
	for _, topic := range []string{"lights/hall/curve", "inkling/attic/#/curve", "inkling/attic/status", "inkling/attic/x/outcome"} {
		message, _, topics := plain.Removal(fmt.Appendf(nil, `{"components": {"x": {"platform": "sensor", "state_topic": %q}}}`, topic))
		assert.NotNil(t, message)
		assert.Empty(t, topics)
	}
}
