package starter

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

// surveyed drafts from lines of a topic and a payload, and describes each sensor in a line.
func surveyed(t *testing.T, retained bool, messages string) (c *config.Config, sensors []string) {
	var s Survey
	for line := range strings.Lines(strings.TrimSpace(messages)) {
		topic, payload, _ := strings.Cut(strings.TrimSpace(line), " ")
		s.Add(topic, []byte(payload), 0, retained)
	}
	c = drafted(t, &s)
	for _, sensor := range c.Sensors {
		text := fmt.Sprint(sensor.Name, " ", sensor.Unit, " ", sensor.DeviceClass, " ", sensor.Column, " ", sensor.Attribute, " ", sensor.Match["idx"])
		if sensor.Counter {
			text += fmt.Sprint(" counter×", sensor.Scale)
		} else if sensor.Mean {
			text += " mean"
		}
		if sensor.MaxAge == config.Never {
			text += " never"
		} else if sensor.MaxAge > 0 {
			text += " " + config.FormatDuration(sensor.MaxAge)
		}
		sensors = append(sensors, strings.Join(strings.Fields(text), " "))
	}
	return c, sensors
}

func TestStatestreamGivesNamesUnitsAndClasses(t *testing.T) {
	c, sensors := surveyed(t, true, `
		ha/climate/hall/max_temp 35
		ha/climate/hall/temperature 21
		ha/climate/hall/current_humidity 40
		ha/climate/hall/friendly_name "Hall"
		ha/light/desk/state on
		ha/light/desk/color_temp 370
		ha/light/desk/friendly_name "Desk"
		ha/sensor/x1/state 19.5
		ha/sensor/x1/friendly_name "Zimmer Süd"
		ha/sensor/x1/unit_of_measurement "\u00b0C"
		ha/sensor/x1/device_class "temperature"
		ha/sensor/mains/state 5012.3
		ha/sensor/mains/unit_of_measurement "kWh"
		ha/sensor/mains/device_class "energy"
		ha/sensor/mains/state_class "total_increasing"
		mine/sensor/shed/level 7`)
	assert.Equal(t, []string{
		"zimmer_süd °C temperature sensor.x1 never", "hall_humidity climate.hall current_humidity never",
		"mains W power sensor.mains counter×3.6e+06 never", "shed_level",
	}, sensors)
	require.Len(t, c.Models, 3)
	assert.True(t, c.Models[1].FillMissing && len(c.Models[1].Inputs) == 2)
	assert.True(t, c.Models[2].Curve && c.Models[2].Target == 2)
	assert.Equal(t, []int{0, 1}, c.Monitors[0].Sensors)
}

func TestDiscoveryGivesNamesUnitsAndClasses(t *testing.T) {
	_, sensors := surveyed(t, false, `
		z/0x1 {"t":20.5,"battery":90,"device_temperature":31,"occupancy":true}
		homeassistant/sensor/0x1/t/config {"state_topic":"z/0x1","value_template":"{{ value_json.t }}","device_class":"temperature","unit_of_measurement":"°C","device":{"name":"Loft"}}
		homeassistant/sensor/0x1/d/config {"state_topic":"z/0x1","value_template":"{{ value_json.device_temperature }}","entity_category":"diagnostic"}
		homeassistant/binary_sensor/0x1/o/config {"state_topic":"z/0x1","value_template":"{{ value_json.occupancy }}","device_class":"occupancy"}
		homeassistant/device/p/config {"~":"plug","dev":{"name":"Oven"},"stat_t":"~/out","cmps":{"a":{"p":"sensor","name":"Draw","val_tpl":"{{ value_json['m'].p | round(1) }}","dev_cla":"power","unit_of_meas":"W"},"b":{"p":"sensor","val_tpl":"{{ value_json.m.v / 10 }}","unit_of_meas":"V"}}}
		plug/out {"m":{"p":1200,"v":2300}}`)
	assert.Equal(t, []string{"loft_temperature °C temperature 6h", "oven_draw W power mean", "plug_out_m_v", "occupancy never"}, sensors)
}

func TestDomoticzDevicesAreToldApart(t *testing.T) {
	c, sensors := surveyed(t, false, `
		domoticz/out {"Battery":255,"dtype":"Temp","id":"1","idx":7,"name":"Porch","nvalue":0,"svalue1":"11.5","unit":1}
		domoticz/out {"Battery":255,"dtype":"General","stype":"kWh","id":"2","idx":9,"name":"Mains","nvalue":0,"svalue1":"640","svalue2":"91000","unit":1}`)
	assert.Equal(t, []string{"porch_temperature °C temperature 7", "mains_power W power 9 mean", "mains_energy W power 9 counter×3600"}, sensors)
	assert.Equal(t, 1, c.Models[2].Target)
}

func TestManyThermometersLeaveRoomForThePower(t *testing.T) {
	messages := `tele/meter/SENSOR {"ENERGY":{"Power":300}}`
	for room := range 2 * maxSensors {
		messages += fmt.Sprintf("\nroom%d/temperature 20", room)
	}
	c, _ := surveyed(t, false, messages)
	assert.Equal(t, "meter_energy_power_ahead", c.Models[2].Name)
}
