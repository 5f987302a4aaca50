package live

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
)

// forecastConfig has a step each minute, and learns each forecast five minutes later.
func forecastConfig(t *testing.T, stateDir string) *config.Config {
	cfg, err := config.Parse("test.toml", fmt.Appendf(nil, `
		state_dir = %q
		mqtt.broker = "never-dialled.invalid"
		sensor.y = {topic = "y", max_age = "never"}
		model.y = {target = "y", every = "1m", horizon = "5m", budget = 16}`, stateDir))
	require.NoError(t, err)
	return cfg
}

// A bench is a runner that hears but cannot publish, for use on the simulated time of a synctest bubble.
type bench struct {
	*runner
	logged strings.Builder
	skew   time.Duration // of the wall clock
}

func newBench(t *testing.T, cfg *config.Config) *bench {
	b := new(bench)
	var err error
	b.runner, err = newRunner(t.Context(), cfg, "test", slog.New(slog.NewTextHandler(&b.logged, nil)))
	require.NoError(t, err)
	t.Cleanup(func() { b.keeper.close(time.Now().Add(time.Second)) })
	b.clock.read = func() (int64, int64) { return time.Now().Add(b.skew).UnixNano(), b.clock.elapsed() }
	b.listening = func() bool { return true }
	b.pass(tick)
	b.handle(broker.Message{Topic: "y", Payload: []byte("21"), Arrival: b.clock.wall(b.clock.elapsed())})
	return b
}

func (b *bench) pass(d time.Duration) {
	ctx, cancel := context.WithTimeout(context.Background(), d)
	defer cancel()
	b.loop(ctx)
}

func (b *bench) model() agent.ModelStatus { return b.engine.Status(0).Models["y"] }

func TestClockJumpDropsPendingForecastsAndMakesNoBurst(t *testing.T) {
	// The engine alone would take the short ones for a pause or a hiccup.
	for _, jump := range []time.Duration{20 * time.Second, -20 * time.Second, 2 * time.Minute, 90 * 24 * time.Hour, -30 * 365 * 24 * time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			b := newBench(t, forecastConfig(t, ""))
			b.pass(10*time.Minute + 30*time.Second)
			require.EqualValues(t, 5, b.model().Samples)

			b.skew = jump
			b.pass(5 * time.Minute)
			assert.EqualValues(t, 15, b.model().Steps, jump)
			assert.EqualValues(t, 5, b.model().Samples, jump)
			b.pass(2 * time.Minute)
			assert.EqualValues(t, 7, b.model().Samples, jump)
			assert.Equal(t, 1, strings.Count(b.logged.String(), "the clock was set"))
		})
	}
}

func TestSmallStepBackOnlyHoldsTheClock(t *testing.T) {
	var wall, elapsed time.Duration = time.Hour, 0
	c := &clock{offset: int64(wall), read: func() (int64, int64) { return int64(wall), int64(elapsed) }}
	before := c.wall(0)
	wall, elapsed = wall-time.Second, time.Second
	assert.Zero(t, c.follow())
	assert.Equal(t, before+1, c.wall(int64(elapsed)))
	assert.EqualValues(t, time.Hour+2*time.Second, c.wall(int64(4*time.Second)))
}

func TestADayOffline(t *testing.T) {
	if testing.Short() {
		t.Skip("a day is 864,000 ticks")
	}
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	synctest.Test(t, func(t *testing.T) {
		cfg := forecastConfig(t, "")
		cfg.Models[0].Every = 5 * time.Second
		b := newBench(t, cfg)
		b.pass(time.Hour)
		b.listening = func() bool { return false }
		b.pass(time.Hour)
		require.Positive(t, b.client.Stats().OutboxDrops, "the outbox is full by now")
		early := heap()
		b.pass(22 * time.Hour)
		assert.Less(t, heap()-early, int64(128<<10))
		assert.InDelta(t, 24*720, b.model().Steps, 1)
		assert.InDelta(t, 720-60, b.model().Samples, 1, "a value that nobody could update is no label")
		assert.Less(t, strings.Count(b.logged.String(), "\n"), 300)
	})
}

func TestPublishingAllocatesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, forecastConfig(t, ""))
		message := broker.Message{Topic: "y", Payload: []byte("21.5"), Arrival: time.Now().UnixNano()}
		steps := func() {
			for range 1000 {
				message.Arrival += int64(time.Minute)
				b.handle(message)
			}
		}
		steps()
		require.Positive(t, b.client.Stats().OutboxDrops, "the outbox has all its blocks")
		assert.Zero(t, testing.AllocsPerRun(3, steps))
	})
}
