package starter

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/plan"
	"github.com/inkling-edge/inkling/sensors"
)

func drafted(t *testing.T, s *Survey) *config.Config {
	t.Helper()
	d, _, err := NewDraft(config.MQTT{Broker: "broker.test"}, File{Path: "inkling.toml"})
	require.NoError(t, err)
	text, _, err := d.Complete(s)
	require.NoError(t, err)
	c, err := config.Parse("draft", []byte(text))
	require.NoError(t, err, text)
	require.NoError(t, plan.Check(c))
	return c
}

func TestListShowsValuesAndRates(t *testing.T) {
	var s Survey
	s.Add("meter", []byte("7"), 0, true)
	s.Add("door\x1b[2J", []byte("ON"), 0, false)
	for i := range 3 {
		s.Add("zigbee2mqtt/attic", fmt.Appendf(nil, `{"temperature":%d.5}`, 20+i), int64(i)*int64(10*time.Second), false)
	}
	var out strings.Builder
	require.NoError(t, s.List(&out))
	assert.Equal(t, `TOPIC              FIELD            LAST  RANGE         RATE
"door\x1b[2J"      (whole payload)  1     steady        once
meter              (whole payload)  7     steady        retained only
zigbee2mqtt/attic  temperature      22.5  20.5 to 22.5  every 10s
`, out.String())

	c := drafted(t, &s)
	assert.Equal(t, "attic_temperature_in_10s", c.Models[0].Name)
	assert.Equal(t, 10*time.Second, c.Models[0].Horizon)
}

func TestTheTargetIsALiveMeasurement(t *testing.T) {
	var s Survey
	s.Add("cellar/temperature", []byte("11"), 0, true)
	s.Add("homeassistant/sensor/a/config", []byte(`{"expire_after":60}`), 0, false)
	s.Add("inkling/pi/temperature_in_3h/prediction", []byte(`{"value":21}`), 0, false)
	s.Add("tele/pump/SENSOR", []byte(`{"battery":90,"POWER":"ON","ENERGY":{"Factor":0.9,"Power":310}}`), 0, false)
	c := drafted(t, &s)
	var names []string
	for _, sensor := range c.Sensors {
		names = append(names, sensor.Name)
	}
	assert.Equal(t, []string{"pump_energy_power", "pump_energy_factor", "pump_power", "cellar_temperature"}, names)
	assert.Zero(t, c.Models[0].Target)
	assert.True(t, c.HomeAssistant.Discovery)
}

func TestAFloodIsBoundedAndHidesNoSensor(t *testing.T) {
	var s Survey
	flood := func(prefix string) {
		for i := range 3 * maxFields {
			s.Add(fmt.Sprint(prefix, i), []byte("1"), 0, false)
			require.LessOrEqual(t, len(s.fields), maxFields)
		}
	}
	flood("before/")
	s.Add("zone/temperature", []byte("21"), 0, false)
	s.Add(strings.Repeat("a", maxKeyBytes)+"/temperature", []byte("21"), 0, false)
	flood("after/")

	c := drafted(t, &s)
	assert.Len(t, c.Sensors, maxSensors)
	assert.Equal(t, "zone/temperature", c.Sensors[0].Topic)
	var out strings.Builder
	require.NoError(t, s.List(&out))
	assert.Equal(t, maxListed+3, strings.Count(out.String(), "\n"))
	assert.Contains(t, out.String(), "--topic")
}

// Whatever a device sends, each drafted sensor reads that same message.
func FuzzDraftedSensorsRead(f *testing.F) {
	f.Add(`a "b"/c\d/'e'`, `{"x.y":1,"x":{"y":2},"":3,"q\"]":[4],"ü":5,"@":"6"}`)
	f.Add("/", "21.5")
	f.Add("温度/居間", `[{"bn":"urn:dev:1:","n":"temp","v":23.1}]`)
	f.Add("telegraf", `air,room=hall\ 1,a.b=c temp=20,co2=600i`)
	f.Add("rtl_433/events", `{"model":"Acme \"7\"","id":12,"temperature_C":3}`)
	f.Add(strings.Repeat("𠀀", 100), "1")
	f.Fuzz(func(t *testing.T, topic, payload string) {
		if topic == "" || strings.ContainsAny(topic, "+#") {
			return // no message has such a topic
		}
		var s Survey
		s.Add(topic, []byte(payload), 0, false)
		if len(chooseSensors(s.ranked())) == 0 {
			return
		}
		c := drafted(t, &s)
		decoder, err := sensors.NewDecoder(c.Specs(), time.UTC)
		require.NoError(t, err)
		for hour := range int64(2) { // a counter needs two
			decoder.Decode(topic, []byte(payload), hour*int64(time.Hour), false)
		}
		for i, sensor := range c.Sensors {
			assert.NotZero(t, decoder.Counts(i), "%+v", sensor.Spec)
		}
	})
}

func TestAFileIsReplacedOnlyWhenAsked(t *testing.T) {
	file := File{Path: filepath.Join(t.TempDir(), "inkling.toml")}
	require.NoError(t, file.Check())
	assert.NoFileExists(t, file.Path)

	require.NoError(t, os.WriteFile(file.Path, []byte("a longer text"), 0o644))
	assert.ErrorContains(t, file.Check(), "--force")
	assert.ErrorContains(t, file.Write("new"), "--force")

	file.Replace = true
	require.NoError(t, file.Check())
	text, _ := os.ReadFile(file.Path)
	assert.Equal(t, "a longer text", string(text))
	require.NoError(t, file.Write("new"))
	text, _ = os.ReadFile(file.Path)
	assert.Equal(t, "new", string(text))
	info, err := os.Stat(file.Path)
	require.NoError(t, err)
	assert.Zero(t, info.Mode()&0o007)
}

func TestPathsAreWrittenForTheConfigsFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	outside, err := filepath.Abs("ca.pem")
	require.NoError(t, err)
	flags := config.MQTT{Broker: "mqtts://broker.test", Username: "u", PasswordFile: "pi/password", CAFile: "ca.pem"}
	d, settings, err := NewDraft(flags, File{Path: "pi/inkling.toml"})
	require.NoError(t, err)
	assert.Equal(t, "pi/password", settings.PasswordFile)
	assert.Contains(t, d.mqtt, "password_file = \"password\"\nca_file = "+quote(outside))
}
