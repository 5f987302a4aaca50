package rig

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const (
	rowTopic          = "plant/row"
	availabilityTopic = "inkling/test/availability"
	statusTopic       = "inkling/test/status"
	predictionTopic   = "inkling/test/y/prediction"
	outcomeTopic      = "inkling/test/y/outcome"
)

// softSensor predicts y from a and b at each message. Keys may be appended to the model.
const softSensor = `
[sensor.a]
topic = "plant/#"
field = "a"
[sensor.b]
topic = "plant/+"
field = "b"
[sensor.y]
topic = "plant/row"
field = "y"
[model.y]
target = "y"
inputs = ["a", "b"]
`

// row returns the values of the i-th row, the same in every test.
func row(i int) (a, b, y float64) {
	random := rand.New(rand.NewPCG(1, uint64(i)))
	round := func(x float64) float64 { return math.Round(1e4*x) / 1e4 }
	a, b = round(random.NormFloat64()), round(random.NormFloat64())
	return a, b, round(math.Sin(2*a) + b/2 + random.NormFloat64()/10)
}

func rowMessage(i int) (topic, payload string) {
	a, b, y := row(i)
	return rowTopic, fmt.Sprintf(`{"a":%g,"b":%g,"y":%g}`, a, b, y)
}

// A site is one agent's config and state, with a client that plays its sensors and reads its messages.
type site struct {
	t      *testing.T
	broker *testbed.Broker
	client *testbed.Client
	unread map[string][]testbed.Message // by topic

	// The parts of the config, which may be changed before each start.
	url, stateDir, top, mqtt, body string
}

func newSite(t *testing.T, b *testbed.Broker) *site {
	s := &site{t: t, broker: b, url: b.URL(), stateDir: filepath.Join(t.TempDir(), "state"), body: softSensor}
	s.connect()
	return s
}

// connect gives the site a new client, which gets the retained messages anew.
func (s *site) connect() {
	s.client = testbed.Connect(s.t, s.broker, "inkling/#", "homeassistant/device/#")
	s.unread = map[string][]testbed.Message{}
}

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func (s *site) configText() string {
	return fmt.Sprintf("name = 'test'\nstate_dir = %q\n%s\n[mqtt]\nbroker = %q\n%s\n%s", s.stateDir, s.top, s.url, s.mqtt, s.body)
}

func (s *site) config() string { return writeFile(s.t, "inkling.toml", s.configText()) }

func (s *site) command() *exec.Cmd {
	return exec.Command(testbed.Binary(s.t), "run", "-c", s.config())
}

// start returns once the agent is listening, with the status that it then published.
func (s *site) start() (*process, status) {
	s.t.Helper()
	p := launch(s.t, s.command())
	return p, s.awaitOnline()
}

func (s *site) awaitOnline() status {
	s.t.Helper()
	s.await(availabilityTopic, "online")
	delete(s.unread, statusTopic) // an earlier run's
	return s.status()
}

// next returns the oldest unread message on a topic.
func (s *site) next(topic string) testbed.Message {
	s.t.Helper()
	for deadline := time.After(longestWait); len(s.unread[topic]) == 0; {
		select {
		case m := <-s.client.Messages:
			s.unread[m.Topic] = append(s.unread[m.Topic], m)
		case <-deadline:
			s.t.Fatalf("nothing came on %s", topic)
		}
	}
	m := s.unread[topic][0]
	s.unread[topic] = s.unread[topic][1:]
	return m
}

func (s *site) await(topic, payload string) {
	s.t.Helper()
	for string(s.next(topic).Payload) != payload {
	}
}

func decode[T any](t *testing.T, payload []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(payload, &value), "%s", payload)
	return value
}

type prediction struct {
	Time         time.Time
	Value        float64
	Lower, Upper *float64
	Novelty      float64
	Ready        bool
}

type outcome struct{ Actual, Predicted float64 }

type status struct {
	Models map[string]struct {
		Samples, Steps int
		Dictionary     []int
	}
	Sensors     map[string]struct{ Readings, Bad int }
	Connections int
	NeverHeard  []string `json:"never_heard"`
	Refused     []string `json:"refused_topics"`
	Memory      struct {
		Used    int64 `json:"used_bytes"`
		Planned int64 `json:"planned_bytes"`
	}
	Drops      struct{ Inbox, Oversize, Outbox int }
	Checkpoint struct{ Saved, Error string }
}

func (s *site) prediction() prediction {
	s.t.Helper()
	return decode[prediction](s.t, s.next(predictionTopic).Payload)
}

func (s *site) outcome() outcome {
	s.t.Helper()
	return decode[outcome](s.t, s.next(outcomeTopic).Payload)
}

func (s *site) status() status {
	s.t.Helper()
	return decode[status](s.t, s.next(statusTopic).Payload)
}

// awaitConnection returns the status that the agent publishes at its n-th connection.
func (s *site) awaitConnection(n int) status {
	s.t.Helper()
	for {
		if m := s.next(statusTopic); !m.Retained {
			if st := decode[status](s.t, m.Payload); st.Connections >= n {
				return st
			}
		}
	}
}

// freshStatus forces a second connection, so as not to wait for the next status to fall due.
func (s *site) freshStatus(l *link) status {
	s.t.Helper()
	l.cut()
	return s.awaitConnection(2)
}

func (s *site) publish(topic, payload string) { require.NoError(s.t, s.client.Publish(topic, payload)) }

// teach publishes rows [from, to) in one burst, and returns their predictions without the times.
// Row 0 must be a fresh model's first, and gets none. Every outcome must come, in order.
func (s *site) teach(from, to int) (predictions []prediction) {
	s.t.Helper()
	dialSensor(s.t, s.broker).burst(from, to, rowMessage)
	for i := max(from, 1); i < to; i++ {
		p := s.prediction()
		_, _, y := row(i)
		require.Equal(s.t, outcome{y, p.Value}, s.outcome(), "row %d", i)
		p.Time = time.Time{}
		predictions = append(predictions, p)
	}
	return predictions
}

// sync returns once the agent has dealt with all that the sensor has sent, and forgets what it answered.
func (s *site) sync(sensor *wireClient) {
	s.t.Helper()
	sensor.burst(0, 2, func(i int) (string, string) { return rowTopic, fmt.Sprintf(`{"a":0,"b":0,"y":0.%d00001}`, i) })
	for s.outcome().Actual != 0.100001 {
	}
	delete(s.unread, predictionTopic)
}

// plan returns what check says that the agent needs.
func (s *site) plan() (totalBytes int64) {
	stdout, _, status := execute(s.t, "check", "--json", "-c", s.config())
	require.Zero(s.t, status)
	return decode[struct {
		Total int64 `json:"total_bytes"`
	}](s.t, []byte(stdout)).Total
}

// eachSite runs a test on each broker, beside other tests.
func eachSite(t *testing.T, test func(*testing.T, *site)) {
	t.Parallel()
	testbed.EachBroker(t, func(t *testing.T, b *testbed.Broker) { test(t, newSite(t, b)) })
}

// embeddedSite serves a test in which the kind of broker makes no difference.
func embeddedSite(t *testing.T) *site {
	t.Parallel()
	return newSite(t, testbed.Embedded(t))
}
