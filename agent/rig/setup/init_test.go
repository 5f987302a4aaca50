package setup

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// chatter repeats a message until the test ends.
func chatter(t *testing.T, b *testbed.Broker, topic, payload string) {
	client := testbed.Connect(t, b)
	var sender sync.WaitGroup
	sender.Go(func() {
		for t.Context().Err() == nil && assert.NoError(t, client.Publish(topic, payload)) {
			time.Sleep(50 * time.Millisecond)
		}
	})
	t.Cleanup(sender.Wait)
}

func TestWhatInitWritesRunsAsItStands(t *testing.T) {
	for name, c := range map[string]struct {
		topic, payload string
		awkward        bool // the embedded broker refuses spaces in topics
	}{
		"Zigbee2MQTT": {"zigbee2mqtt/attic", `{"battery":97,"linkquality":80,"temperature":21.5}`, false},
		"bare":        {`/Küche "alt"/a\b/`, "21.5", true},
		"odd keys":    {"tele/dust one/SENSOR", `{"PMS \"5003\"":{"PM2.5":[21.5]},"Wifi":{"RSSI":70}}`, true},
		"SenML":       {"senml", `[{"bn":"urn:dev:ow:10e2:","n":"temp","u":"Cel","v":21.5}]`, false},
		"Influx":      {"telegraf", "air,room=hall\\ 1 temp=21.5\nair,room=loft temp=3", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			inkling, dir, start := testbed.Binary(t), t.TempDir(), testbed.Embedded
			if c.awkward {
				start = func(t testing.TB) *testbed.Broker { return testbed.Mosquitto(t) }
			}
			b := start(t)
			chatter(t, b, c.topic, c.payload)
			listing := succeeds(t, command(dir, inkling, "init", "--broker", b.Addr(), "--listen", "2s"))
			assert.Contains(t, listing, c.topic)
			assert.Regexp(t, `21\.5 +steady +every`, listing)

			written, err := config.Load(filepath.Join(dir, "inkling.toml"))
			require.NoError(t, err)
			require.Equal(t, b.URL(), written.MQTT.Broker)
			succeeds(t, command(dir, inkling, "check", "-c", "inkling.toml"))
			agent := withEnv(command(dir, inkling, "run", "-c", "inkling.toml"), "STATE_DIRECTORY="+dir)
			assert.InDelta(t, 21.5, startAgent(t, b, agent).nextPrediction(), 0.01)
		})
	}
}

func TestInitLogsInAndKeepsThePasswordPrivate(t *testing.T) {
	inkling, dir := testbed.Binary(t), t.TempDir()
	users := filepath.Join(dir, "users")
	succeeds(t, command(dir, testbed.Program(t, "mosquitto_passwd"), "-b", "-c", users, "me", secret))
	b := testbed.Mosquitto(t, "password_file "+users)
	require.NoError(t, testbed.Connect(t, b).Retain("room/temperature", "20"))
	require.NoError(t, testbed.Connect(t, b).Retain("garden/temperature", "5"))
	args := []string{"init", "--broker", b.URL(), "--listen", "2s", "--topic", "room/#", "--username", "me", "--password"}

	assert.Contains(t, fails(t, 1, command(dir, inkling, append(args, "wrong")...)), "cannot connect")
	assert.NotContains(t, fails(t, 0, command(dir, inkling, append(args, secret)...)), secret)
	path := filepath.Join(dir, "inkling.toml")
	written, err := config.Load(path)
	require.NoError(t, err)
	assert.Equal(t, secret, written.MQTT.Password)
	assert.Len(t, written.Sensors, 1)
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
}

func TestInitSaysWhyItWroteNothing(t *testing.T) {
	inkling, dir, b := testbed.Binary(t), t.TempDir(), testbed.Embedded(t)
	mine := write(t, filepath.Join(dir, "inkling.toml"), "mine")
	for want, args := range map[string]string{
		"name the broker": "",
		"--force":         "--broker URL",
		"--listen":        "--broker URL --force --listen 0s",
		"topic":           "--broker URL --force --topic a/#/b",
		"no such file":    "--broker URL -o absent/inkling.toml",
		"password_file":   "--broker URL --force --username me --password-file absent",
		"must start with": "--broker httpURL --force",
	} {
		words := strings.Fields("init " + strings.ReplaceAll(args, "URL", b.URL()))
		assert.Contains(t, fails(t, 2, command(dir, inkling, words...)), want)
	}
	assert.Contains(t, fails(t, 1, command(dir, inkling, "init", "--broker", b.URL(), "--force", "--listen", "2s")), "no number was seen")
	assert.Equal(t, map[string]string{filepath.Base(mine): "mine"}, contents(t, dir))
}
