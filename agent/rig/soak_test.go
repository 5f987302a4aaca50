package rig

import (
	"flag"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

var (
	soak      = flag.Bool("soak", false, "run the measurements that take long or need an idle machine")
	soakSteps = flag.Int("steps", 10_000_000, "length of the long soak")
)

const (
	maxResident = 14 * mebibyte
	maxPeak     = 15 * mebibyte // while a checkpoint is written
	maxGrowth   = mebibyte
)

// soakSite has one default model with eight inputs, saved often enough for that to be measured too.
func soakSite(t *testing.T) *site {
	if !*soak {
		t.Skip("make soak runs this")
	}
	s := &site{t: t, broker: testbed.Mosquitto(t), stateDir: t.TempDir(), top: "checkpoint_every = '1s'"}
	s.url = s.broker.URL()
	s.client, s.unread = testbed.Connect(t, s.broker, availabilityTopic, statusTopic), map[string][]testbed.Message{}
	for _, name := range "abcdefghy" {
		s.body += fmt.Sprintf("[sensor.%c]\ntopic = %q\nfield = '%[1]c'\n", name, rowTopic)
	}
	s.body += "[model.y]\ntarget = 'y'\ninputs = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h']"
	return s
}

// betweenCheckpoints returns the least of a few readings of resident memory, and the peak.
func betweenCheckpoints(p *process) (least, peak int64) {
	least, peak = p.memory()
	for range 4 {
		time.Sleep(25 * time.Millisecond)
		var now int64
		now, peak = p.memory()
		least = min(least, now)
	}
	return least, peak
}

// wideRows returns messages of eight inputs, with a label in one of every so many.
func wideRows(labelEvery int) func(i int) (topic, payload string) {
	return func(i int) (string, string) {
		a, b, y := row(i)
		c, d, e := row(-1 - 2*i)
		f, g, h := row(-2 - 2*i)
		payload := fmt.Sprintf(`{"a":%g,"b":%g,"c":%g,"d":%g,"e":%g,"f":%g,"g":%g,"h":%g`, a, b, c, d, e, f, g, h)
		if i%labelEvery == 0 {
			payload += fmt.Sprintf(`,"y":%g`, y)
		}
		return rowTopic, payload + "}"
	}
}

// A tally counts the messages on a topic without keeping them.
type tally struct {
	t     *testing.T
	count atomic.Int64
}

func (s *site) tally(topic string) *tally {
	subscribe := packets.NewControlPacket(packets.Subscribe).(*packets.SubscribePacket)
	subscribe.MessageID, subscribe.Topics, subscribe.Qoss = 1, []string{topic}, []byte{0}
	c := dialSensor(s.t, s.broker)
	c.request(subscribe)
	tally := &tally{t: s.t}
	go func() {
		for _, err := packets.ReadPacket(c.in); err == nil; _, err = packets.ReadPacket(c.in) {
			tally.count.Add(1)
		}
	}()
	return tally
}

func (c *tally) await(n int) {
	c.t.Helper()
	for began := time.Now(); c.count.Load() < int64(n); time.Sleep(time.Millisecond) {
		if time.Since(began) > 15*time.Second {
			c.t.Fatalf("only %d messages of %d came", c.count.Load(), n)
		}
	}
}

func TestSoakFiveThousandASecond(t *testing.T) {
	const early, total, burst, interval = 10_000, 110_000, 100, 20 * time.Millisecond
	s := soakSite(t)
	predictions, outcomes, sensor := s.tally(predictionTopic), s.tally(outcomeTopic), dialSensor(t, s.broker)
	p, _ := s.start()

	var before int64
	began := time.Now()
	for sent := 0; sent < total; sent += burst {
		time.Sleep(time.Until(began.Add(time.Duration(sent/burst) * interval)))
		sensor.burst(sent, sent+burst, wideRows(1))
		if before == 0 && predictions.count.Load() >= early {
			before, _ = betweenCheckpoints(p)
		}
	}
	predictions.await(total - 1)
	outcomes.await(total - 1)
	lag := time.Since(began) - (total/burst-1)*interval
	after, peak := betweenCheckpoints(p)
	p.stop()

	t.Logf("%d messages answered, the last %v after it was due, with %v of processor time each", total, lag.Round(time.Millisecond), p.processorTime()/total)
	t.Logf("resident %s after %d and %s after %d; peak %s", formatBytes(before), early, formatBytes(after), total, formatBytes(peak))
	assert.Less(t, lag, time.Second)
	assert.Less(t, after-before, int64(maxGrowth))
	assert.LessOrEqual(t, after, int64(maxResident))
	assert.LessOrEqual(t, peak, int64(maxPeak))
}

func TestSoakStopsWithinTwoSeconds(t *testing.T) {
	s := soakSite(t)
	link := s.interpose()
	for _, frozen := range []bool{false, true} {
		p, _ := s.start()
		link.mute.Store(frozen)
		dialSensor(t, s.broker).burst(0, 50_000, wideRows(1))
		took := p.stop()
		t.Logf("stopped in %v during a flood; broker frozen: %t", took.Round(time.Millisecond), frozen)
		assert.Less(t, took, 2*time.Second)
		assert.NotContains(t, p.log(), "ERROR")
		s.await(availabilityTopic, "offline")
	}
}

func TestSoakStaysFlat(t *testing.T) {
	const burst, labelEvery, readings = 500, 10, 10
	s := soakSite(t)
	s.mqtt = "qos = 0" // acknowledgements would double the broker's work, and the wait
	predictions, sensor := s.tally(predictionTopic), dialSensor(t, s.broker)
	p, _ := s.start()

	var first int64
	for sent, reading := 0, 1; reading <= readings; reading++ {
		for ; sent < reading**soakSteps/readings; sent += burst {
			sensor.burst(sent, sent+burst, wideRows(labelEvery))
			predictions.await(sent - burst) // one burst is on its way while another is answered
		}
		predictions.await(sent - 1)
		now, peak := betweenCheckpoints(p)
		t.Logf("%10d steps: resident %s, peak %s", sent, formatBytes(now), formatBytes(peak))
		if reading == 1 {
			first = now
		}
		require.Less(t, now-first, int64(maxGrowth))
		require.LessOrEqual(t, now, int64(maxResident))
		require.LessOrEqual(t, peak, int64(maxPeak))
	}
	p.stop()
	t.Logf("%v of processor time a step", p.processorTime()/time.Duration(*soakSteps))
}
