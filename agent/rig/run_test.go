package rig

import (
	"encoding/csv"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

func TestABurstOfRowsComesBackWholeAndInOrder(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		_, first := s.start()
		assert.Equal(t, []string{"a", "b", "y"}, first.NeverHeard)
		const rows, scored = 5000, 1000
		var squares, covered float64
		for i, p := range s.teach(0, rows)[rows-1-scored:] {
			_, _, y := row(rows - scored + i)
			require.True(t, p.Ready)
			squares += (y - p.Value) * (y - p.Value)
			if *p.Lower <= y && y <= *p.Upper {
				covered++
			}
		}
		assert.Less(t, squares/scored, 0.15*0.15, "the noise is 0.1, and y's deviation about 0.9")
		assert.InDelta(t, 0.9, covered/scored, 0.03)

		s.connect()
		for _, topic := range []string{availabilityTopic, "inkling/test/y/availability"} {
			assert.Equal(t, testbed.Message{Topic: topic, Payload: []byte("online"), Retained: true}, s.next(topic))
		}
		assert.True(t, s.next(statusTopic).Retained)
		assert.Empty(t, s.unread[predictionTopic], "predictions are not retained unless asked")
	})
}

func TestRealRowsGiveWhatTheirReplayGives(t *testing.T) {
	task := testbed.Shared(t, "eval/air_no2")
	data, err := os.ReadFile(filepath.Join(task, "data.csv"))
	require.NoError(t, err)
	table, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	require.NoError(t, err)
	config, err := os.ReadFile(filepath.Join(task, "inkling.toml"))
	require.NoError(t, err)
	top, body, _ := strings.Cut(string(config), "\n")

	eachSite(t, func(t *testing.T, s *site) {
		s.top = top
		s.body = regexp.MustCompile(`\[sensor\.(\w+)\]`).ReplaceAllString(body, "$0\ntopic = 'air'\nfield = '$1'\ntime_field = 'time'")
		replayed, _, status := execute(t, "replay", "-c", s.config(), filepath.Join(task, "data.csv"))
		require.Zero(t, status)
		want := strings.Split(strings.TrimSpace(replayed), "\n")
		require.Greater(t, len(want), len(table)/2)

		s.start()
		dialSensor(t, s.broker).burst(1, len(table), func(i int) (string, string) {
			payload := fmt.Sprintf(`{"time": %q`, table[i][0])
			for column, cell := range table[i] {
				if column > 0 && cell != "" {
					payload += fmt.Sprintf(`, %q: %s`, table[0][column], cell)
				}
			}
			return "air", payload + "}"
		})
		for _, line := range want {
			require.Equal(t, line, string(s.next("inkling/test/air_no2/prediction").Payload))
		}
	})
}

func TestEveryQoSAndRetain(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		s.stateDir = ""
		var last prediction
		for qos := range 3 {
			s.mqtt = fmt.Sprintf("qos = %d\nretain = true", qos)
			p, _ := s.start()
			last = s.teach(0, 200)[198]
			p.stop()
		}
		s.connect()
		assert.Equal(t, last.Value, s.prediction().Value)
		assert.Empty(t, s.unread[outcomeTopic])
	})
}

func TestModelIsOfflineWhileAnInputIsMissing(t *testing.T) {
	s := embeddedSite(t)
	s.start()
	s.teach(0, 3)
	s.publish(rowTopic, `{"a": null, "b": 1}`)
	s.publish(rowTopic, `{"a": 1, "b": 1}`)
	for _, want := range []string{"online", "offline", "online"} {
		assert.Equal(t, want, string(s.next("inkling/test/y/availability").Payload))
	}
}

func TestAWildcardDoesNotFeedTheAgentItsOwnPredictions(t *testing.T) {
	s := embeddedSite(t)
	s.body = "[sensor.x]\ntopic = '#'\nfield = 'value'\n[sensor.y]\ntopic = '#'\nfield = 'y'\n[model.y]\ntarget = 'y'\ninputs = ['x']"
	link := s.interpose()
	s.start()
	s.publish("plant", `{"value": 1, "y": 1}`)
	for i := range 5 {
		s.publish("plant", fmt.Sprintf(`{"value": %d, "y": 1}`, i))
		s.outcome()
	}
	assert.Equal(t, 6, s.freshStatus(link).Models["y"].Steps)
}

func TestBadConfigsExitWithTwo(t *testing.T) {
	s := embeddedSite(t)
	for fault, body := range map[string]string{
		`did you mean "budget"`: softSensor + "budgte = 3",
		"MQTT topic":            strings.Replace(softSensor, "[model.y]", `[model."y/#"]`, 1),
		"model":                 "",
		"would fit":             softSensor + "budget = 2000",
	} {
		s.body = body
		for _, command := range []string{"check", "run"} {
			stdout, stderr, status := execute(t, command, "-c", s.config())
			assert.Equal(t, 2, status, "%s: %s", command, fault)
			assert.Contains(t, stderr, fault)
			assert.Empty(t, stdout)
		}
	}
}

func TestCheckOnlyWarnsOfWhatRunAloneNeeds(t *testing.T) {
	s := embeddedSite(t)
	s.body = strings.Replace(softSensor, `topic = "plant/#"`, "", 1)
	s.mqtt = "username = 'me'\npassword_file = 'absent'"
	for command, want := range map[string]int{"check": 0, "run": 2} {
		_, stderr, status := execute(t, command, "-c", s.config())
		assert.Equal(t, want, status, command)
		assert.Contains(t, stderr, "sensor.a.topic")
		assert.Contains(t, stderr, "mqtt.password_file")
	}
	assert.NoDirExists(t, s.stateDir)
}

func TestSystemdIsToldWithoutABroker(t *testing.T) {
	s := embeddedSite(t)
	s.broker.Stop()
	socket := &net.UnixAddr{Name: filepath.Join(openFolder(t), "notify"), Net: "unixgram"}
	systemd, err := net.ListenUnixgram("unixgram", socket)
	require.NoError(t, err)
	defer systemd.Close()
	require.NoError(t, systemd.SetDeadline(time.Now().Add(longestWait)))
	notice := func() string {
		buffer := make([]byte, 100)
		n, err := systemd.Read(buffer)
		require.NoError(t, err)
		return string(buffer[:n])
	}

	cmd := s.command()
	cmd.Env = append(os.Environ(), "NOTIFY_SOCKET="+socket.Name, "WATCHDOG_USEC=600000", "WATCHDOG_PID=")
	p := launch(t, cmd)
	assert.Equal(t, []string{"READY=1", "WATCHDOG=1", "WATCHDOG=1"}, []string{notice(), notice(), notice()})
	p.stop()
	for notice() != "STOPPING=1" {
	}
}

// openFolder returns a folder with a short path, which other users can enter.
func openFolder(t *testing.T) string {
	dir, err := os.MkdirTemp("", "inkling")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	require.NoError(t, os.Chmod(dir, 0o755))
	return dir
}

func TestLosingTheLogsReaderIsHarmless(t *testing.T) {
	s := embeddedSite(t)
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	defer writer.Close()
	reader.Close()
	cmd := s.command()
	cmd.Stderr = writer
	p := launch(t, cmd)
	s.awaitOnline()
	s.teach(0, 3)
	p.stop()
}
