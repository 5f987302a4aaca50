package config

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const least = `
[sensor.indoor]
topic = "zigbee2mqtt/living_room"
field = "temperature"

[model.indoor_in_3h]
target = "indoor"
every = "15m"
horizon = "3h"
`

func mustParse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := Parse("a.toml", []byte(text))
	require.NoError(t, err)
	return c
}

func TestDefaults(t *testing.T) {
	t.Setenv("STATE_DIRECTORY", "/var/lib/first:/var/lib/second")
	assert.Equal(t, &Config{
		Name: hostName(), Timezone: time.Local, StateDir: "/var/lib/first",
		CheckpointEvery: 10 * time.Minute, MemoryLimit: 32 << 20,
		MQTT:          MQTT{Broker: "tcp://localhost:1883", ClientID: "inkling-" + hostName(), Prefix: "inkling", QoS: 1, MaxPayload: 64 << 10},
		HomeAssistant: HomeAssistant{Prefix: "homeassistant"},
		Sensors:       []Sensor{{Spec: sensors.Spec{Name: "indoor", Topic: "zigbee2mqtt/living_room", Field: "temperature", Format: "auto", Scale: 1}}},
		Models: []Model{{Name: "indoor_in_3h", Every: 15 * time.Minute, Horizon: 3 * time.Hour,
			MaxPending: 256, Budget: 128, Coverage: 0.9, AnomalyThreshold: 3, Seed: 1}},
		file: "a.toml",
	}, mustParse(t, least))
}

func TestStateDir(t *testing.T) {
	t.Setenv("STATE_DIRECTORY", "")
	t.Setenv("XDG_STATE_HOME", "")
	t.Setenv("HOME", "/home/pi")
	assert.Equal(t, "/home/pi/.local/state/inkling", mustParse(t, "").StateDir)
	t.Setenv("XDG_STATE_HOME", "/state")
	assert.Equal(t, "/state/inkling", mustParse(t, "").StateDir)
	assert.Empty(t, mustParse(t, `state_dir = ""`).StateDir)
}

func TestValuesAndOrder(t *testing.T) {
	c := mustParse(t, `
[sensor.z]
match = { model = "Nexus", id = 41, device.on = true, gain = 0.5 }
map = { heat = 1, idle = 0.5 }
missing = -127
max_age = "never"
min = 0
[sensor."a@home"]
[model.second]
target = "z"
inputs = ["z", "z@1d", "a@home", "a@home@2h"]
every = "1h"
horizon = "1h"
[[model.second.learner]]
[[model.second.learner]]
ridge = 0.1
window = 500
eviction = "error"
[model.first]
target = "a@home"
inputs = "z"
learner = [{ bandwidth = 2 }]
`)
	z := c.Sensors[0]
	assert.Equal(t, map[string]string{"model": "Nexus", "id": "41", "device.on": "true", "gain": "0.5"}, z.Match)
	assert.Equal(t, map[string]float64{"heat": 1, "idle": 0.5}, z.Map)
	assert.Equal(t, []float64{-127}, z.Missing)
	assert.Equal(t, Never, z.MaxAge)
	assert.Equal(t, new(0.0), z.Min)
	assert.Nil(t, z.Max)
	assert.Equal(t, []Input{{0, day}, {1, 0}, {1, 2 * time.Hour}}, c.Models[0].Inputs, "a forecast's own target is implied")
	assert.Equal(t, []Learner{{1.4, 1, 0, "leverage"}, {1.4, 0.1, 500, "error"}}, c.Models[0].Learners)
	assert.Equal(t, 1, c.Models[1].Target)
	assert.Equal(t, []Learner{{2, 1, 0, "leverage"}}, c.Models[1].Learners)
}

func TestNotepadEncodings(t *testing.T) {
	text := "[sensor.'küche']\r\nunit = \"€/°C\" # note\r\n"
	wide := func(text string, order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	for name, data := range map[string][]byte{
		"UTF-8":              []byte(text),
		"UTF-8 with mark":    []byte("\ufeff" + text),
		"carriage returns":   []byte(strings.ReplaceAll(text, "\n", "")),
		"UTF-16 LE":          wide("\ufeff"+text, binary.LittleEndian),
		"UTF-16 BE":          wide("\ufeff"+text, binary.BigEndian),
		"UTF-16 LE, no mark": wide(text, binary.LittleEndian),
		"ANSI":               []byte("[sensor.'k\xfcche']\r\nunit = \"\x80/\xb0C\"\r\n"),
	} {
		c, err := Parse("a.toml", data)
		require.NoError(t, err, name)
		assert.Equal(t, "küche", c.Sensors[0].Name, name)
		assert.Equal(t, "€/°C", c.Sensors[0].Unit, name)
	}
}

func TestLoadResolvesPathsFromTheFile(t *testing.T) {
	t.Setenv("HOME", "/home/pi")
	folder := t.TempDir()
	path := filepath.Join(folder, "a.toml")
	text := "state_dir = '~/state'\n[mqtt]\nbroker = 'ssl://b'\nca_file = 'ca.pem'\ncert_file = '/c.pem'\nkey_file = '/c.pem'"
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	c, err := Load(path)
	require.NoError(t, err)
	assert.Equal(t, []string{"/home/pi/state", filepath.Join(folder, "ca.pem"), "/c.pem", ""},
		[]string{c.StateDir, c.MQTT.CAFile, c.MQTT.CertFile, c.MQTT.PasswordFile})
}

func TestRequirements(t *testing.T) {
	c := mustParse(t, least+"[sensor.unused]")
	assert.NoError(t, c.RequireModels())
	assert.NoError(t, c.RequireTopics())
	c = mustParse(t, "[sensor.x]")
	assert.ErrorContains(t, c.RequireModels(), "a.toml: model: there is none")
	assert.ErrorContains(t, c.RequireTopics(), "a.toml: sensor.x.topic: missing")
	c = mustParse(t, least+"inputs = ['x']\n[sensor.x]")
	assert.ErrorContains(t, c.RequireTopics(), "sensor.x.topic: missing")
}

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "0s": 0, "90s": 90 * time.Second, "2d": 48 * time.Hour, "1.5d": 36 * time.Hour,
		"1d 2h30m": 26*time.Hour + 30*time.Minute, " 250 ms": 250 * time.Millisecond,
	} {
		got, err := ParseDuration(text)
		assert.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "15", "m", "1h30", "-1h", "1h-5m", "1M", "1,5h", "3651d", "2000000d", "3650d1s", "9999999999999h"} {
		_, err := ParseDuration(text)
		assert.Error(t, err, text)
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{"48MiB": 48 << 20, "1.5 gib": 3 << 29, "20MB": 20e6, "64M": 64 << 20, "8GiB": 8 << 30} {
		assert.Equal(t, want, mustParse(t, "memory_limit = '"+text+"'").MemoryLimit, text)
	}
}

func TestBrokerURL(t *testing.T) {
	for address, want := range map[string]string{
		"pi.local": "tcp://pi.local:1883", "10.0.0.2:1884": "tcp://10.0.0.2:1884", "::1": "tcp://[::1]:1883",
		"[::1]:9": "tcp://[::1]:9", "MQTTS://b/": "mqtts://b:8883", "wss://b/mqtt": "wss://b:443/mqtt", "ws://b:9001": "ws://b:9001",
	} {
		got, err := BrokerURL(address)
		assert.NoError(t, err, address)
		assert.Equal(t, want, got)
	}
	for _, address := range []string{"", "http://b", "b:0", "b:70000", "b:port", "tcp://b/topic", "a b", "me:pw@b"} {
		_, err := BrokerURL(address)
		assert.Error(t, err, address)
	}
	m := mustParse(t, "[mqtt]\nbroker = 'mqtt://me:p%40ss@b'").MQTT
	assert.Equal(t, []string{"mqtt://b:1883", "me", "p@ss"}, []string{m.Broker, m.Username, m.Password})
}
