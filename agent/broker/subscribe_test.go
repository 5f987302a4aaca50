package broker

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
)

// The reference is a regular expression for each filter.
func TestWidestMatchesWhatWasAskedAndNoMore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(levels ...string) string {
		path := make([]string, 1+random.IntN(3))
		for i := range path {
			path[i] = levels[random.IntN(len(levels))]
		}
		return strings.Join(path, "/")
	}
	toPattern := strings.NewReplacer("+", "[^/]*", "/#", "(/.*)?")
	for range 150 {
		var filters []string
		for range 4 {
			filters = append(filters, draw("a", "b", "+")+[]string{"", "", "/#"}[random.IntN(3)])
		}
		require.Subset(t, filters, widest(filters))
		for range 10 {
			topic := draw("a", "b", "")
			matches := func(filter string) bool {
				return regexp.MustCompile("^" + toPattern.Replace(filter) + "$").MatchString(topic)
			}
			require.Equal(t, matches(filters[0]), sensors.Covers(filters[0], topic), "%s %s", filters[0], topic)
			require.Equal(t, slices.ContainsFunc(filters, matches), slices.ContainsFunc(widest(filters), matches), "%s %s", filters, topic)
		}
	}
	assert.Equal(t, []string{"#", "$SYS/a"}, widest([]string{"a", "#", "$SYS/a", "+/#"}))
}

func TestFiltersGoEightAtATimeAndARefusedOneHidesNoOther(t *testing.T) {
	m := newMock(t)
	filters := []string{"secret/#", "secret/open"}
	for i := range 10 {
		filters = append(filters, fmt.Sprint(i))
	}
	c := m.start(Options{Filters: filters})
	p := m.accept()
	assert.Len(t, p.subscriptions(), 8)
	assert.ElementsMatch(t, []string{"8", "9", "secret/#"}, p.subscriptions())
	assert.Equal(t, []string{"secret/open"}, p.subscriptions())
	m.eventually(c.Connected)
}

func TestEachMessageCountsOnce(t *testing.T) {
	// A letter is a message on a topic that two filters match, a capital one a retained message, and a space a pause.
	for stream, want := range map[string]string{
		"aaaabbaa": "aaba",
		"abab cc":  "abc",
		"a bbb b":  "abbbb",
		"ABAB":     "AB",
		"a bAA":    "abA",
	} {
		var e echoes
		e.expect([]string{"tele/+/SENSOR", "tele/boiler/+"})
		got, now := "", time.Unix(0, 0)
		for _, r := range stream {
			if r == ' ' {
				now = now.Add(time.Second)
			} else if !e.isCopy([]byte("tele/boiler/SENSOR"), []byte{byte(r)}, r < 'a', func() time.Time { return now }) {
				got += string(r)
			}
			assert.False(t, e.isCopy([]byte("tele/pump/SENSOR"), nil, false, nil))
		}
		assert.Equal(t, want, got, stream)
	}
}

// Retained messages can come before the last SUBACK, and must not seem to come in an outage.
func TestAClientListensFromItsFirstSubscription(t *testing.T) {
	m := newMock(t)
	c := m.start(Options{Filters: []string{"a"}})
	assert.False(t, c.Listening())
	p := m.accept()
	expect[*packets.SubscribePacket](p)
	assert.True(t, c.Listening())
	assert.False(t, c.Connected())
	p.Close()
	m.eventually(func() bool { return !c.Listening() })
}
