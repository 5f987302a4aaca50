package broker

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

// longTopic makes a few hundred messages enough to fill the outbox.
var longTopic = []byte(strings.Repeat("t", 1000))

func publishNumbers(c *Client, topic []byte, n int) {
	for i := range n {
		c.Publish(context.Background(), topic, []byte(strconv.Itoa(i)), 1, false)
	}
}

func TestEachConnectionIsCleanAndSubscribesAgain(t *testing.T) {
	m := newMock(t)
	m.start(Options{Filters: []string{"a/#", "a/b", "c"}, Availability: "agent/availability"})
	for range 2 {
		p := m.accept()
		assert.True(t, p.connect.CleanSession && p.connect.WillRetain)
		assert.EqualValues(t, 4, p.connect.ProtocolVersion)
		assert.Equal(t, "agent/availability offline", p.connect.WillTopic+" "+string(p.connect.WillMessage))
		assert.ElementsMatch(t, []string{"a/#", "c"}, p.subscriptions())
		assert.Equal(t, Online, p.acknowledge())
		p.Close()
	}
}

func TestMessageBeforeTheSubscriptionIsKeptAndAcknowledged(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	p := m.accept()
	p.send(publish("early", "1", 1, 41))
	p.send(publish("large", strings.Repeat("x", 1001), 1, 42))
	assert.EqualValues(t, 41, expect[*packets.PubackPacket](p).MessageID)
	assert.EqualValues(t, 42, expect[*packets.PubackPacket](p).MessageID)
	message, _ := c.Receive()
	assert.Equal(t, "early", message.Topic)
	assert.EqualValues(t, 1, c.Stats().Oversize)
}

func TestRefusedSubscriptionIsReported(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{Filters: []string{"open/a", "secret/a"}})
	m.accept().subscriptions()
	m.eventually(c.Connected)
	assert.Equal(t, []string{"secret/a"}, c.Stats().Refused)
	assert.Contains(t, m.logs(), "refused a subscription")
}

func TestPasswordIsReadForEachAttemptAndNeverLogged(t *testing.T) {
	m := newMock(t)
	m.settings.Username, m.settings.PasswordFile = "user", filepath.Join(t.TempDir(), "password")
	require.ErrorContains(t, CheckCredentials(m.settings), "password_file")
	require.NoError(t, os.WriteFile(m.settings.PasswordFile, []byte("old secret\r\n"), 0o600))
	m.start(Options{})
	assert.Equal(t, "old secret", string(m.answer(packets.ErrRefusedNotAuthorised).connect.Password))
	m.awaitLog("refused the credentials")

	require.NoError(t, os.WriteFile(m.settings.PasswordFile, []byte("new secret"), 0o600))
	m.answer(packets.ErrRefusedNotAuthorised) // this attempt may have read the file already
	assert.Equal(t, "new secret", string(m.accept().connect.Password))
	assert.NotContains(t, m.logs(), "secret")
}

func TestFloodDropsTheOldestAndBlocksNothing(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	p := m.accept()
	const sent = 3000
	for i := range sent {
		p.send(publish(string(longTopic), strconv.Itoa(i), 0, 0))
	}
	p.send(publish("last", "", 1, 1))
	expect[*packets.PubackPacket](p) // though nobody has taken a message
	drops := int(c.Stats().InboxDrops)
	assert.Positive(t, drops)
	for i := drops; i < sent; i++ {
		message, _ := c.Receive()
		require.Equal(t, strconv.Itoa(i), string(message.Payload))
	}
}

func TestHealthyBrokerSetsThePaceAndGetsEverything(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	p := m.accept()
	m.eventually(c.Connected)
	const sent = 2000
	go publishNumbers(c, longTopic, sent)
	m.eventually(func() bool { return !c.outbox.fits(2 * len(longTopic)) })
	for i := range sent {
		require.Equal(t, strconv.Itoa(i), p.acknowledge())
	}
	assert.Zero(t, c.Stats().OutboxDrops)
}

func TestNewestWinWhileOffline(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	const sent = 1000
	publishNumbers(c, longTopic, sent)
	drops := int(c.Stats().OutboxDrops)
	assert.Greater(t, drops, sent/2)
	p := m.accept()
	for i := drops; i < sent; i++ {
		require.Equal(t, strconv.Itoa(i), p.acknowledge())
	}
}

func TestFrozenBrokerGetsOneWindowAndHoldsNobodyUp(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{}, func(t *timeouts) { t.outboxWait = 50 * time.Millisecond })
	p := m.accept()
	m.eventually(c.Connected)
	publishNumbers(c, []byte("t"), 20_000)
	assert.Positive(t, c.Stats().OutboxDrops)
	for range windowSlots {
		expect[*packets.PublishPacket](p)
	}
	require.NoError(t, p.SetReadDeadline(time.Now().Add(100*time.Millisecond)))
	_, err := packets.ReadPacket(p)
	assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
}

func TestUnansweredPublishIsSentOnceMore(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{}, func(t *timeouts) { t.answer = 2 * time.Second })
	publishNumbers(c, []byte("t"), 1)
	for range 2 {
		p := m.accept()
		assert.Equal(t, "0", string(expect[*packets.PublishPacket](p).Payload))
		_, err := packets.ReadPacket(p)
		require.ErrorIs(t, err, io.EOF, "a DISCONNECT would cancel the will")
	}
	p := m.accept()
	c.Publish(t.Context(), []byte("t"), []byte("next"), 1, false)
	assert.Equal(t, "next", p.acknowledge())
	assert.EqualValues(t, 1, c.Stats().OutboxDrops)
	assert.Contains(t, m.logs(), "stopped answering")
	assert.NotContains(t, m.logs(), "client id")
}

func TestAnyByteIsASignOfLife(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{}, func(t *timeouts) { t.answer, t.keepAlive = 2*time.Second, time.Second })
	p := m.accept()
	publishNumbers(c, []byte("t"), 1)
	id := expect[*packets.PublishPacket](p).MessageID
	for _, b := range wire(t, publish("slow", strings.Repeat("x", 70), 0, 0)) {
		_, err := p.Write([]byte{b})
		require.NoError(t, err)
		time.Sleep(50 * time.Millisecond)
	}
	p.send(puback(id))
	for range 4 {
		expect[*packets.PingreqPacket](p) // or the broker would hang up
	}
	assert.NotContains(t, m.logs(), "lost")
	m.awaitLog("stopped answering")
}

func TestABrokerThatAnswersOnlyPingsIsLeft(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{}, func(t *timeouts) { t.answer, t.keepAlive = 2*time.Second, time.Second })
	p := m.accept()
	publishNumbers(c, []byte("t"), 1)
	for _, err := packets.ReadPacket(p); err == nil; _, err = packets.ReadPacket(p) {
		_ = packets.NewControlPacket(packets.Pingresp).Write(p)
	}
	m.awaitLog("stopped answering")
}

func TestPollsAreSentAtOnceAndThenRepeated(t *testing.T) {
	m := newMock(t)
	m.start(Options{Polls: []config.Poll{{Topic: "once", Every: time.Hour}, {Topic: "often", Payload: "?", Every: 10 * time.Millisecond}}})
	for range 2 {
		p, heard := m.accept(), map[string]int{}
		for heard["once "] == 0 || heard["often ?"] < 3 {
			poll := expect[*packets.PublishPacket](p)
			require.False(t, poll.Retain)
			heard[poll.TopicName+" "+string(poll.Payload)]++
		}
		assert.Equal(t, 1, heard["once "])
		p.Close()
	}
}

func TestAnUnconfirmedMessageIsBlamedBeforeAClash(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	for range suspiciousLosses {
		publishNumbers(c, []byte("large"), 1)
		p := m.accept()
		expect[*packets.PublishPacket](p)
		p.Close()
	}
	m.awaitLog("hanging up with a message unconfirmed")
	assert.Regexp(t, "gave up on a message .* topic=large", m.logs())
}

func TestShortConnectionsSuggestAClash(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{})
	for i := range uint64(suspiciousLosses) {
		p := m.accept()
		m.eventually(func() bool { return c.Stats().Connections > i })
		assert.NotContains(t, m.logs(), "same client id")
		p.Close()
	}
	m.awaitLog("same client id")
}

func TestBackoffIsJitteredAndCapped(t *testing.T) {
	m := newMock(t)
	c, err := New(m.settings, Options{}, m.log)
	require.NoError(t, err)
	assert.Less(t, c.timeouts.backoff(0), 250*time.Millisecond)
	seen := map[time.Duration]bool{}
	for setbacks := 7; setbacks < 100; setbacks++ {
		delay := c.timeouts.backoff(setbacks)
		assert.True(t, 15*time.Second <= delay && delay <= 30*time.Second, delay)
		seen[delay] = true
	}
	assert.Greater(t, len(seen), 80)
}

func TestCloseFlushesThenSaysOffline(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{Availability: "agent/availability"})
	p := m.accept()
	assert.Equal(t, Online, p.acknowledge())
	publishNumbers(c, []byte("t"), 2*windowSlots)
	go c.Close(time.Now().Add(longestWait))
	for i := range 2 * windowSlots {
		require.Equal(t, strconv.Itoa(i), p.acknowledge())
	}
	assert.Equal(t, Offline, p.acknowledge())
	expect[*packets.DisconnectPacket](p)
}

func TestListen(t *testing.T) {
	m := newMock(t)
	listen := func(filter string) <-chan error {
		ctx, cancel := context.WithCancel(t.Context())
		result := make(chan error, 1)
		go func() {
			result <- Listen(ctx, m.settings, []string{filter}, m.log, func(message Message) {
				assert.Equal(t, "21.5", string(message.Payload))
				assert.WithinDuration(t, time.Now(), time.Unix(0, message.Arrival), longestWait)
				cancel()
			})
		}()
		return result
	}

	result := listen("#")
	p := m.accept()
	assert.False(t, p.connect.WillFlag)
	assert.NotEqual(t, m.settings.ClientID, p.connect.ClientIdentifier)
	p.subscriptions()
	p.send(publish("room", "21.5", 0, 0))
	require.NoError(t, <-result)

	result = listen("secret/#")
	m.accept().subscriptions()
	require.ErrorContains(t, <-result, "refused the subscription")

	result = listen("#")
	m.answer(packets.ErrRefusedBadUsernameOrPassword)
	require.ErrorContains(t, <-result, "bad user name or password")
}
