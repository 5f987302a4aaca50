package rig

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

func (s *site) requireWithinPlan(p *process) (peak, planned int64) {
	s.t.Helper()
	_, peak = p.memory()
	planned = s.plan()
	s.t.Logf("peak %s, planned %s", formatBytes(peak), formatBytes(planned))
	require.LessOrEqual(s.t, peak, planned)
	return peak, planned
}

func TestPlanHoldsForSeveralBudgets(t *testing.T) {
	t.Parallel()
	for _, budget := range []int{16, 128, 512} {
		t.Run(strconv.Itoa(budget), func(t *testing.T) {
			s := newSite(t, testbed.Embedded(t))
			s.top = "memory_limit = '128MiB'"
			s.body += fmt.Sprintf("budget = %d", budget)
			s.train(0, budget+100)

			// Restoring fills the checkpoint's buffer as well as the model.
			p, st := s.start()
			s.teach(budget+100, budget+400)
			assert.Equal(t, budget, slices.Max(st.Models["y"].Dictionary))
			peak, planned := s.requireWithinPlan(p)
			assert.Less(t, planned, 2*peak, "a plan that is far too large is not true either")
			assert.Equal(t, planned, st.Memory.Planned)
			assert.InDelta(t, peak, st.Memory.Used, float64(peak)/2)
		})
	}
}

func TestRefusalNamesTheLargestBudgetThatFits(t *testing.T) {
	s := embeddedSite(t)
	check := func(budget int) (string, int) {
		s.body = fmt.Sprintf("%sbudget = %d", softSensor, budget)
		_, stderr, status := execute(t, "check", "-c", s.config())
		return stderr, status
	}
	refusal, _ := check(4096)
	match := regexp.MustCompile(`budget = (\d+) would fit.*(memory_limit = ".*")`).FindStringSubmatch(refusal)
	require.NotNil(t, match, refusal)
	fitting, _ := strconv.Atoi(match[1])
	_, status := check(fitting)
	assert.Equal(t, 0, status)
	_, status = check(fitting + 1)
	assert.Equal(t, 2, status)
	s.top = match[2]
	_, status = check(4096)
	assert.Equal(t, 0, status)

	s.top = "memory_limit = '1MiB'"
	refusal, _ = check(8)
	assert.Contains(t, refusal, "no budget would fit")
}

// losslessSite has a broker that queues without limit, so that all that is sent reaches the agent.
func losslessSite(t *testing.T) *site {
	t.Parallel()
	return newSite(t, testbed.Mosquitto(t, "max_queued_messages 0"))
}

func TestFloodIsCountedAndStaysWithinThePlan(t *testing.T) {
	s := losslessSite(t)
	link := s.interpose()
	p, _ := s.start()
	const sent = 100_000
	padding := strings.Repeat(" ", 300)
	sensor := dialSensor(t, s.broker)
	p.signal(syscall.SIGSTOP) // so that the flood comes all at once, however slow the machine
	sensor.burst(0, sent, func(i int) (string, string) {
		topic, payload := rowMessage(i)
		return topic, payload + padding
	})
	sensor.ping()
	p.signal(syscall.SIGCONT)
	s.sync(sensor)

	st := s.freshStatus(link)
	assert.Positive(t, st.Drops.Inbox)
	assert.Equal(t, sent+2, st.Sensors["y"].Readings+st.Drops.Inbox)
	s.requireWithinPlan(p)
}

func TestAbusesStayWithinThePlan(t *testing.T) {
	s := losslessSite(t)
	link := s.interpose()
	p, _ := s.start()
	sensor := dialSensor(t, s.broker)
	const maxPayload = 64 << 10
	for name, abuse := range map[string]struct {
		count   int
		message func(i int) (topic, payload string)
	}{
		"distinct topics": {100_000, func(i int) (string, string) { return fmt.Sprintf("plant/%0200d", i), `{"other": 1}` }},
		"nested arrays":   {300, func(int) (string, string) { return rowTopic, strings.Repeat("[", maxPayload) }},
		"nested objects":  {300, func(int) (string, string) { return rowTopic, strings.Repeat(`{"a":`, maxPayload/5) }},
		"growing":         {2000, func(i int) (string, string) { return rowTopic, strings.Repeat("1", 32*i) }},
		"too large":       {200, func(int) (string, string) { return rowTopic, strings.Repeat("1", maxPayload+1) }},
	} {
		t.Log(name)
		sensor.burst(0, abuse.count, abuse.message)
		s.sync(sensor)
		s.requireWithinPlan(p)
	}
	st := s.freshStatus(link)
	assert.Equal(t, 200, st.Drops.Oversize)
	assert.Positive(t, st.Sensors["a"].Bad)
	assert.Equal(t, 5, strings.Count(p.log(), "too large"), "a repeating fault is rate-limited")
}

func TestHugeRetainedMessageLosesNothingElse(t *testing.T) {
	s := losslessSite(t)
	huge := packets.NewControlPacket(packets.Publish).(*packets.PublishPacket)
	huge.TopicName, huge.Payload, huge.Retain, huge.Qos, huge.MessageID = rowTopic, make([]byte, 200e6), true, 1, 1
	dialSensor(t, s.broker).request(huge)

	p, _ := s.start()
	s.teach(0, 100)
	assert.Contains(t, p.log(), "bytes=200000000")
	assert.NotContains(t, p.log(), "lost the connection")
	s.requireWithinPlan(p)
}

func TestReplayStreamsATable(t *testing.T) {
	s := embeddedSite(t)
	s.body += "budget = 8\n[[model.y.learner]]"
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	cmd := exec.Command(testbed.Binary(t), "replay", "-c", s.config(), "-")
	cmd.Stdin = reader
	p := launch(t, cmd)
	reader.Close()
	peakAfter := func(from, to int) int64 {
		_, err := io.WriteString(writer, rowsTable(from, to))
		require.NoError(t, err)
		_, peak := p.memory()
		return peak
	}
	early, late := peakAfter(0, 50_000), peakAfter(50_000, 300_000)
	writer.Close()
	require.Zero(t, p.wait())
	assert.Less(t, late-early, int64(mebibyte), "the rows in between are 10 MiB of text")
}
