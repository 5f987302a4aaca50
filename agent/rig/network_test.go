package rig

import (
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// restart brings the broker back. The link hides it from the agent until the site's own client is subscribed.
func (s *site) restart(l *link) {
	l.mute.Store(true)
	require.NoError(s.t, s.broker.Start())
	s.connect()
	l.cut()
	l.mute.Store(false)
}

func TestBrokerAbsentAtBootAndThenRestarted(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		link := s.interpose()
		s.broker.Stop()
		p := launch(t, s.command())
		p.awaitLog("cannot connect")
		s.restart(link)
		s.awaitConnection(1)
		s.teach(0, 50)

		s.broker.Stop()
		p.awaitLog("lost the connection")
		s.restart(link)
		assert.Equal(t, 50, s.awaitConnection(2).Models["y"].Samples)
		s.sync(dialSensor(t, s.broker))
	})
}

func TestStepsGoOnWithoutABroker(t *testing.T) {
	s := embeddedSite(t)
	s.body = "[sensor.y]\ntopic = 'y'\n[model.y]\ntarget = 'y'\nevery = '1s'\nhorizon = '1s'"
	link := s.interpose()
	s.start()
	s.publish("y", "21")
	last := s.prediction()
	link.mute.Store(true)
	link.cut()
	time.Sleep(3 * time.Second)
	returned := time.Now()
	link.cut()
	link.mute.Store(false)
	for last.Time.Before(returned) {
		next := s.prediction()
		require.LessOrEqual(t, next.Time.Sub(last.Time), time.Second, "none is lost, though some may come twice")
		last = next
	}
}

func TestFrozenBroker(t *testing.T) {
	s := embeddedSite(t)
	link := s.interpose()
	p, _ := s.start()
	s.teach(0, 10)

	link.mute.Store(true)
	const rows = 5000 // several outboxes of answers
	dialSensor(t, s.broker).burst(10, rows, rowMessage)
	p.awaitLog("stopped answering")
	s.await(availabilityTopic, "offline") // the will
	link.mute.Store(false)

	st := s.awaitConnection(2)
	assert.Equal(t, rows, st.Models["y"].Samples, "learning went on")
	assert.Positive(t, st.Drops.Outbox)
	var last float64
	for _, m := range s.unread[outcomeTopic] {
		last = decode[outcome](t, m.Payload).Actual
	}
	_, _, newest := row(rows - 1)
	assert.Equal(t, newest, last, "the newest won")
	s.requireWithinPlan(p)
}

func TestStopSavesEvenOnAFrozenBroker(t *testing.T) {
	s := embeddedSite(t)
	link := s.interpose()
	p, _ := s.start()
	s.teach(0, 10)
	link.mute.Store(true)
	p.stop()
	s.await(availabilityTopic, "offline")
	link.mute.Store(false)
	_, st := s.start()
	assert.Equal(t, 10, st.Models["y"].Samples)
}

func TestBadCredentials(t *testing.T) {
	t.Parallel()
	const salt, right, wrong = "twelve bytes", "right-horse", "wrong-horse"
	hash := sha512.Sum512([]byte(right + salt))
	encode := base64.StdEncoding.EncodeToString
	passwords := writeFile(t, "passwords", fmt.Sprintf("me:$6$%s$%s\n", encode([]byte(salt)), encode(hash[:])))
	s := newSite(t, testbed.Mosquitto(t, "password_file "+passwords))

	s.mqtt = fmt.Sprintf("username = 'me'\npassword = %q", wrong)
	refused := launch(t, s.command())
	refused.awaitLog("refused the credentials")
	refused.stop()
	stdout, stderr, _ := execute(t, "check", "-c", s.config())
	asJSON, _, _ := execute(t, "check", "--json", "-c", s.config())

	s.mqtt, s.url = "", strings.Replace(s.url, "//", "//me:"+right+"@", 1)
	accepted := launch(t, s.command())
	status := s.next(statusTopic).Payload
	assert.NotContains(t, refused.log()+stdout+stderr+asJSON+accepted.log()+string(status), "horse")
}

func TestRefusedSubscription(t *testing.T) {
	s := embeddedSite(t)
	s.body += "[sensor.other]\ntopic = 'this broker refuses spaces'"
	p, st := s.start()
	assert.Equal(t, []string{"this broker refuses spaces"}, st.Refused)
	p.awaitLog("refused a subscription")
	s.teach(0, 3)
}

// This is the one test that waits for the periodic status.
func TestTopicWithheldByAccessRules(t *testing.T) {
	t.Parallel()
	rules := writeFile(t, "acl", "topic readwrite #\nuser me\ntopic readwrite inkling/#\ntopic read plant/#\n")
	s := newSite(t, testbed.Mosquitto(t, "acl_file "+rules))
	s.mqtt = "username = 'me'"
	s.body += "[sensor.hidden]\ntopic = 'vault'"
	p, _ := s.start()
	s.publish("vault", "1")
	s.publish(rowTopic, "{broken")
	s.teach(0, 3)
	st := s.status()
	assert.Equal(t, 1, st.Connections)
	assert.Equal(t, []string{"hidden"}, st.NeverHeard)
	assert.Regexp(t, `not been heard from.*hidden`, p.log())
	assert.Contains(t, p.log(), "could not be read")
}

func TestClientIDClash(t *testing.T) {
	t.Parallel()
	s := newSite(t, testbed.Mosquitto(t))
	s.stateDir = ""
	first, _ := s.start()
	launch(t, s.command())
	first.awaitLog("same client id")
}

func TestRetainedMessageFillsAnInputButIsNeverALabel(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		require.NoError(t, s.client.Retain(rowTopic, `{"a": 1, "b": 2, "y": 3}`))
		link := s.interpose()
		s.start()
		s.publish(rowTopic, `{"a": 4, "y": 5}`)
		s.publish(rowTopic, `{"a": 4, "y": 6}`)
		assert.Equal(t, 6.0, s.outcome().Actual, "b came only from the retained message")

		s.freshStatus(link) // the broker replays it
		s.sync(dialSensor(t, s.broker))
		link.cut()
		model := s.awaitConnection(3).Models["y"]
		assert.Equal(t, 4, model.Samples)
		assert.Equal(t, 4, model.Steps)
	})
}
