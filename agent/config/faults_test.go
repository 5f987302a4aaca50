package config

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func faultsOf(t *testing.T, text string) []string {
	t.Helper()
	_, err := Parse("a.toml", []byte(text))
	require.Error(t, err, text)
	return strings.Split(err.Error(), "\n")
}

func TestOneMistakeGivesOneFault(t *testing.T) {
	const (
		model    = "[sensor.x]\n[sensor.indoor]\n[model.m]\ntarget = 'indoor'\n"
		soft     = model + "inputs = ['x']\n"
		forecast = model + "every = '15m'\nhorizon = '1h'\n"
	)
	for text, want := range map[string]string{
		model + "curve = true\nevery = '1m'\nhorizon = '24h'":                             `at most 672 steps, not 1440; every = "5m" would fit`,
		model + "curve = true\nevery = '1m'":                                              "horizon: a curve needs one",
		"[sensor.x]\nahead = true\n[model.m]\ntarget = 'x'\nevery = '1h'\nhorizon = '1h'": "cannot be labels",
		"[[mqtt.poll]]\nevery = '1s'":                                                     "mqtt.poll.topic: missing",
		"[[mqtt.poll]]\ntopic = 'R/+/keepalive'":                                          "cannot have wildcards",
		"[mqtt.poll]\ntopic = 't'":                                                        "double brackets",
		"[monitor.m]":                                                                     "monitor.m.sensors: missing",
		"[sensor.x]\n[monitor.m]\nsensors = ['x', 'x']":                                   "listed twice",
		"[sensor.flow]\n[monitor.m]\nsensors = 'flwo'":                                    `did you mean "flow"?`,
		"[sensor.x]\nahead = true\n[monitor.m]\nsensors = 'x'":                            "say nothing of the present",
		"[sensor.x]\n[monitor.'a/b']\nsensors = 'x'":                                      `monitor."a/b"`,
		"[sensor.x]\n[monitor.m]\nsensors = 'x'\nsensitivity = 0":                         "out of range",
		soft + "[monitor.m]\nsensors = 'x'\naccept_after = 'never'":                       "a model has this name too",
		"nmae = 'x'":                             `a.toml:1: nmae: unknown key; did you mean "name"?`,
		"[sensors.x]":                            `sensors: unknown key; did you mean "sensor"?`,
		"[sensor.x]\n\nTopic = 't'":              `a.toml:3: sensor.x.Topic: unknown key; did you mean "topic"?`,
		"[mqtt]\nhost = 'b'":                     `mqtt.host: unknown key; use "broker"`,
		"[mqtt]\ntimezone = 'UTC'":               "it belongs at the top of the file",
		"[homeassistant]\nzzz = 1":               "choose from discovery, prefix",
		"[sensor.pm2.5]":                         `needs quotes, as in [sensor."pm2.5"]`,
		"[sensor]\ntopic = 't'":                  "sensor.topic: needs to be in a table with a name",
		"[[sensor]]\ntopic = 't'":                "sensor: needs a name and single brackets",
		"[sensor.x]\n[sensor.x]":                 "a.toml:2: sensor.x is defined twice",
		"[sensor.living room]":                   `[sensor."living room"]`,
		"name = “pi”":                            "curly quotes",
		"name\u00a0= 'pi'":                       "invisible character",
		"```toml\nname = 'pi'\n```":              "backticks",
		"# \xe4\xee\xec\nname = '\xe4\xee\xec'":  "a.toml:2: this text is in an unknown code page",
		"name: pi":                               "expected key = value",
		"name =\n":                               "a.toml:1: name: the value is missing",
		"name = \"pi\n[mqtt]":                    "a.toml:1: name: text needs one matching pair of quotes",
		`state_dir = "C:\Users"`:                 "use single quotes",
		`state_dir = "C:\temp"`:                  "use single quotes",
		"name = 'a/b'":                           `name: "/" is not allowed`,
		"name = ''":                              "name: the name is empty",
		"timezone = 'Berlin'":                    `"Europe/Berlin"`,
		"memory_limit = 32":                      `needs a size with a unit, in quotes, such as "32MiB"`,
		"memory_limit = '32'":                    "is not a size",
		"checkpoint_every = '0s'":                `at least "1ms"`,
		"[mqtt]\nmax_payload = '4GiB'":           "out of range",
		"[mqtt]\nqos = 3":                        "use 0 to 2",
		"[mqtt]\nretain = 'yes'":                 "true or false",
		"[mqtt]\nprefix = 'a/#'":                 `mqtt.prefix: "#" is not allowed`,
		"[mqtt]\nprefix = '$SYS'":                "the broker's own",
		"[mqtt]\nca_file = 'ca.pem'":             "mqtt.broker: is not encrypted",
		"[mqtt]\npassword = 'p'":                 "mqtt.username: missing",
		"[sensor.x]\nformat = 'json'":            "choose from auto, senml, influx",
		"[sensor.x]\ntopic = 'a/#/b'":            "a.toml:2: sensor.x.topic: ",
		"[sensor.x]\nmin = 2\nmax = 1":           "a.toml:2: sensor.x.min: 2 is above max",
		"[sensor.x]\nscale = 0":                  "sensor.x.scale",
		"[sensor.x]\nmin = nan":                  "finite number",
		"[sensor.x]\nmissing = ['-']":            "list of numbers",
		"[sensor.x]\nmap = { on = 'a' }":         "sensor.x.map.on: needs a finite number",
		"[sensor.x]\nmatch = { a = [] }":         "sensor.x.match.a: needs one value",
		"[sensor.x]\n[model.m]\ninputs = ['x']":  "a.toml:2: model.m.target: missing",
		model:                                    "nothing to predict from",
		model + "calendar = ['weekend']":         "model.m.every: missing",
		model + "inputs = ['indoor']":            "a soft sensor must not see",
		model + "inputs = ['indoor@0s']":         "a soft sensor must not see",
		model + "inputs = ['x@1h']":              `needs a regular step; add every = "1h"`,
		model + "inputs = [x]":                   "a list looks like",
		model + "inputs = ['x', 'x']":            "listed twice",
		model + "horizon = '3h'":                 "model.m.horizon: a horizon needs a regular step",
		model + "every = '1h'\nhorizon = '90m'":  `multiple of every ("1h"), such as "1h" or "2h"`,
		model + "every = '1s'\nhorizon = '30d'":  "at most 100000 steps",
		model + "every = 15\nhorizon = '1h'":     `model.m.every: needs a unit and quotes, as in "15s"`,
		model + "every = 15m\nhorizon = '1h'":    `a.toml:5: every: text, durations and sizes need quotes`,
		model + "every = '1h'\nhorizon = '-1h'":  "negative",
		forecast + "inputs = ['indor@1h']":       `no sensor "indor"; add a [sensor.indor] table, or did you mean "indoor"?`,
		forecast + "inputs = ['x@20m']":          `the lag in "x@20m" must be a multiple`,
		forecast + "inputs = ['x@1']":            `"1" is not a duration`,
		forecast + "calendar = ['time_of_dya']":  `did you mean "time_of_day"?`,
		soft + "coverage = 95":                   "write 0.95",
		soft + "coverage = 1":                    "between 0 and 1",
		soft + "budget = 0":                      "out of range",
		soft + "budget = 4294967424":             "past the most",
		soft + "max_pending = 4294967297":        "out of range",
		soft + "[model.m.learner]":               "double brackets, as in [[model.m.learner]]",
		soft + "[[model.m.learner]]\nridge = 0":  "model.m.learner.ridge: 0 is out of range",
		soft + "[[model.m.learner]]\nwindw = 10": `did you mean "window"? (in learner number 1)`,

		soft + strings.Repeat("[[model.m.learner]]\n", maxLearners+1): "at most 16",
		strings.Replace(soft, "model.m", `model."a+b"`, 1):            `model."a+b": "+" is not allowed`,
		strings.Repeat("#", maxFileBytes+1):                           "too large",
	} {
		faults := faultsOf(t, text)
		if assert.Len(t, faults, 1, text) {
			assert.Contains(t, faults[0], want, text)
		}
	}
}

func TestAllFaultsAtOnceInLineOrder(t *testing.T) {
	faults := faultsOf(t, "[model.m]\ntarget = 'nobody'\nevery = 15m\nhorizon = 3h\nbudgte = 1\n[sensor.x]\nmax_age = 30\n")
	require.Len(t, faults, 5)
	for i, prefix := range []string{"2: model.m.target", "3: every", "4: horizon", "5: model.m.budgte", "7: sensor.x.max_age"} {
		assert.True(t, strings.HasPrefix(faults[i], "a.toml:"+prefix+": "), faults[i])
	}
}

func TestPasswordsStayOutOfErrors(t *testing.T) {
	for _, line := range []string{
		`password = hunter`, `pasword = hunter`, `password = "hunter`, `password = 0987`, `password = 987`, `password: hunter`,
		`password hunter=`, `password = ["hunter"]`, `password = "\uhunter"`, `password = "a"hunter"`, `pass = "hunter"`,
		`broker = "tcp://me:hunter@b:port"`, `broker = "tcp://me:987/hunter@b"`, `broker = "ws://me:987#hunter@b"`,
		`broker = "http://me:hunter@b"`, `broker = "me:hunter://x@b"`, `broker = tcp://me:hunter@b`,
		"password = 'hunter'\npassword = 'hunter'", "password = 'hunter'\npassword_file = 'f'",
	} {
		text := strings.Join(faultsOf(t, "[mqtt]\nusername = 'me'\n"+line), "\n")
		assert.NotContains(t, text, "hunter", line)
		assert.NotContains(t, text, "987", line)
	}
}

func TestSizesThatOverflowAreRefused(t *testing.T) {
	_, err := Parse("a.toml", []byte(least+"budget = 8192"))
	if math.MaxInt == math.MaxInt32 {
		assert.ErrorContains(t, err, "32-bit")
	} else {
		assert.NoError(t, err)
	}
	mustParse(t, least+"budget = 1024")
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(least + "inputs = ['indoor@1h']\n[[model.indoor_in_3h.learner]]\nridge = 2\n[mqtt]\nbroker = 'b:1'"))
	f.Add([]byte("\xff\xfea\x00=\x001\x00"))
	f.Add([]byte("sensor = { a = { match = { b.c = 1 }, map = { x = 1 } } }\nname = x\nmemory_limit = '1GiB'"))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Parse("a.toml", data)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "a.toml"), err)
			return
		}
		for _, m := range c.Models {
			require.NotContains(t, m.Name, "#")
			require.True(t, m.Target >= 0 && m.Target < len(c.Sensors))
			require.True(t, m.Horizon == 0 || m.Horizon%m.Every == 0)
			for _, in := range m.Inputs {
				require.True(t, in.Lag == 0 && in.Sensor != m.Target || in.Lag%m.Every == 0)
			}
		}
	})
}
