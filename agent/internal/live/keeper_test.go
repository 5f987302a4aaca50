//go:build unix

package live

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors"
)

type discard struct{}

func (discard) Prediction(*agent.Prediction) {}
func (discard) Outcome(*agent.Outcome)       {}
func (discard) Availability(int, bool)       {}

type keeperBench struct {
	*keeper
	logged strings.Builder
}

func newKeeperBench(t *testing.T, cfg *config.Config, m machine) *keeperBench {
	engine, err := agent.New(cfg, discard{}, agent.Live)
	require.NoError(t, err)
	b := new(keeperBench)
	b.keeper, err = openKeeper(cfg, engine, slog.New(slog.NewTextHandler(&b.logged, nil)), m)
	require.NoError(t, err)
	return b
}

// live gives the engine a reading in each of the minutes [from, to), and returns the labels that it has learnt.
func (b *keeperBench) live(from, to time.Duration) int64 {
	for minute := from; minute < to; minute++ {
		now := int64(29e6*time.Minute + minute*time.Minute + time.Second)
		b.engine.Observe(now, []sensors.Reading{{Time: now, Value: float64(minute)}})
	}
	return b.engine.Status(0).Models["y"].Samples
}

func (b *keeperBench) save() {
	b.begin()
	b.await(time.Now().Add(time.Minute))
}

func TestPendingForecastsSurviveOnlyATrustedClock(t *testing.T) {
	here := thisMachine().boot
	elsewhen := [16]byte{1}
	for m, trusted := range map[machine]bool{{here, false}: true, {elsewhen, true}: true, {elsewhen, false}: false} {
		cfg := forecastConfig(t, t.TempDir())
		before := newKeeperBench(t, cfg, m)
		require.EqualValues(t, 4, before.live(0, 10))
		before.close(time.Now().Add(time.Minute))

		after := newKeeperBench(t, cfg, m)
		assert.Equal(t, map[bool]int64{true: 7, false: 4}[trusted], after.live(10, 13), "%+v", m)
		after.release()
	}
}

func TestStuckDiskHoldsUpNeitherTheLoopNorTheStop(t *testing.T) {
	b := newKeeperBench(t, forecastConfig(t, t.TempDir()), machine{})
	b.release()
	pipe := filepath.Join(b.dir, "checkpoint") // opening it blocks
	require.NoError(t, syscall.Mkfifo(pipe, 0o600))
	for minute := range time.Duration(3) {
		b.live(minute, minute+1)
		b.alarm.once(0)
		b.attend()
	}
	b.close(time.Now().Add(10 * time.Millisecond))
	assert.Contains(t, b.logged.String(), "too slow")

	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0)
	require.NoError(t, err)
	writer.Close()
	b.close(time.Now().Add(time.Minute))
}

func TestSavingResumesWhenTheFolderIsMended(t *testing.T) {
	obstacle := filepath.Join(t.TempDir(), "mount")
	require.NoError(t, os.WriteFile(obstacle, nil, 0o600))
	b := newKeeperBench(t, forecastConfig(t, filepath.Join(obstacle, "state")), machine{})
	defer b.release()
	b.live(0, 3)
	b.save()
	assert.Contains(t, b.status.Error, "not a directory")

	require.NoError(t, os.Remove(obstacle))
	b.save()
	assert.Empty(t, b.status.Error)

	require.NoError(t, os.RemoveAll(b.dir))
	b.live(3, 4)
	b.save()
	b.save()
	assert.FileExists(t, filepath.Join(b.dir, "checkpoint"))
}
