package config

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestExamplesAreReadyToRun(t *testing.T) {
	paths, err := filepath.Glob("../../configs/*.toml")
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), 4)
	for _, path := range paths {
		c, err := Load(path)
		require.NoError(t, err)
		assert.NoError(t, c.RequireModels())
		assert.NoError(t, c.RequireTopics())
	}
}

func TestExamplesDecodeTheirDevices(t *testing.T) {
	const pump = `{"COUNTER":{"C1":%d},"DS18B20":{"Id":"0316","Temperature":12.5},"ENERGY":{"Power":740,"Voltage":231}}`
	for name, c := range map[string]struct {
		messages [][2]string
		want     map[string]float64
	}{
		"room-forecast": {[][2]string{
			{"zigbee2mqtt/living_room", `{"battery":97,"temperature":21.4}`}, {"zigbee2mqtt/garden", `{"temperature":-3}`},
		}, map[string]float64{"living_room": 21.4, "garden": -3}},
		"air-calibration": {[][2]string{
			{"tele/balcony/SENSOR", `{"BME280":{"Temperature":8.1,"Humidity":88},"PMS5003":{"PM1":9,"PM2.5":17}}`},
			{"station/hourly", `{"time": "2026-03-01T14:00:00Z", "pm25": 11.4}`},
		}, map[string]float64{"raw_pm25": 17, "humidity": 88, "temperature": 8.1, "station_pm25": 11.4}},
		"machine-anomalies": {[][2]string{
			{"tele/pump/SENSOR", fmt.Sprintf(pump, 1000)}, {"tele/pump/SENSOR", fmt.Sprintf(pump, 1300)},
		}, map[string]float64{"power": 740, "voltage": 231, "water": 12.5, "flow": 5}},
		"solar": {[][2]string{
			{"tele/inverter/SENSOR", `{"ENERGY":{"Power":1840}}`},
			{"weather/forecast", `{"forecast":[{"datetime":"2026-03-02T01:00:00+00:00","condition":"rainy","cloud_coverage":93.8,"temperature":4.1}]}`},
		}, map[string]float64{"pv": 1840, "clouds": 93.8}},
		"household-load": {[][2]string{
			{"tele/meter/SENSOR", `{"ENERGY":{"Total":5000}}`}, {"tele/meter/SENSOR", `{"ENERGY":{"Total":5000.03125}}`},
			{"weather/forecast", `{"forecast":[{"datetime":"2026-03-02T01:00:00+00:00","temperature":4.1}]}`},
		}, map[string]float64{"load": 1875, "outdoor": 4.1}},
		"reference": {[][2]string{
			{"zigbee2mqtt/living_room", `{"temperature":20}`}, {"garden/temperature", "4.5"},
		}, map[string]float64{"indoor": 20, "outdoor": 4.5}},
	} {
		cfg := mustParse(t, readFile(t, "../../configs/"+name+".toml"))
		decoder, err := sensors.NewDecoder(cfg.Specs(), time.UTC)
		require.NoError(t, err)
		got := map[string]float64{}
		for i, m := range c.messages {
			arrival := time.Date(2026, 3, 2, 0, i, 0, 0, time.UTC).UnixNano()
			for _, r := range decoder.Decode(m[0], []byte(m[1]), arrival, false) {
				got[cfg.Sensors[r.Sensor].Name] = r.Value
			}
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	reference, manual := readFile(t, "../../configs/reference.toml"), readFile(t, "../../docs/configuration.md")
	for _, s := range sections {
		for _, key := range s.keys {
			assert.Regexp(t, `(?m)^(# )?`+key+` = |[\[.]`+key+`[\].]`, reference)
			assert.Regexp(t, "`"+key+"`|[\\[.]"+key+`[\].]`, manual)
		}
	}
}

func TestReferenceShowsTrueDefaultsAndValidExamples(t *testing.T) {
	reference := readFile(t, "../../configs/reference.toml")
	commented := regexp.MustCompile(`(?m)^# \w+ = .*$`)
	defaults := commented.ReplaceAllStringFunc(reference, func(line string) string {
		if strings.Contains(line, "# example") {
			return line
		}
		return line[2:]
	})
	require.NotEqual(t, reference, defaults)
	assert.Equal(t, mustParse(t, reference), mustParse(t, defaults))

	all := commented.ReplaceAllStringFunc(reference, func(line string) string { return line[2:] })
	all = strings.NewReplacer(`"localhost"`, `"mqtts://localhost"`, "\npassword = ", "\n# ").Replace(all)
	assert.Equal(t, "client.key", mustParse(t, all).MQTT.KeyFile)
}
