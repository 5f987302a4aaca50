package live

import (
	"errors"
	"io/fs"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/host"
	"github.com/inkling-edge/inkling/agent/internal/ratelog"
	"github.com/inkling-edge/inkling/agent/store"
)

// machine is what decides whether a checkpoint's times still mean anything.
type machine struct {
	boot         [16]byte
	synchronised bool
}

func thisMachine() machine { return machine{host.BootID(), host.ClockSynchronised()} }

// Snapshot returns a checkpoint of the engine as it is now, with its state in buffer if that has room.
func Snapshot(engine *agent.Engine, buffer []byte) store.Checkpoint {
	return store.Checkpoint{State: engine.AppendState(buffer[:0]), Saved: time.Now().UnixNano(), Boot: host.BootID()}
}

type checkpointStatus struct {
	Saved string `json:"saved,omitempty"`
	Error string `json:"error,omitempty"`
}

// A keeper saves the engine. It copies the state, writes the copy in the background, and gives its memory back.
type keeper struct {
	dir    string // empty when checkpoints are off
	engine *agent.Engine
	log    *slog.Logger
	alarm  alarm
	status checkpointStatus

	saved   uint64                // the engine's changes at the last snapshot
	stale   bool                  // the file is behind even without further changes
	written chan checkpointStatus // nil unless a write is under way

	stateBytes int64        // the most that a copy of the state takes
	store      *store.Store // nil if the folder could not be used. During a write, it belongs to that goroutine
}

// openKeeper restores the engine. It fails only if another agent has the folder:
// without a disk, predictions are still worth making.
func openKeeper(cfg *config.Config, engine *agent.Engine, log *slog.Logger, m machine) (*keeper, error) {
	k := &keeper{dir: cfg.StateDir, engine: engine, log: ratelog.New(log), saved: engine.Changes()}
	if k.dir == "" {
		return k, nil
	}
	k.stateBytes = agent.StateBytes(cfg)
	k.alarm.repeat(cfg.CheckpointEvery)
	var err error
	if k.store, err = store.Open(k.dir, agent.StateVersion, k.log); err == nil {
		err = k.restore(m, log)
	}
	if errors.Is(err, store.ErrLocked) {
		return nil, err
	}
	if err != nil {
		k.release()
		k.status.Error = err.Error()
		log.Error("cannot use the state folder; starting afresh, and nothing is saved until that is mended", "error", err)
	}
	if k.stale {
		k.begin() // or a crash would set the same file aside again
	}
	return k, nil
}

// restore logs without a limit, since each model that starts afresh deserves its line.
func (k *keeper) restore(m machine, log *slog.Logger) error {
	var (
		saved     int64
		rebooted  bool
		discarded []agent.Discarded
	)
	path, err := k.store.Load(make([]byte, k.stateBytes), func(c store.Checkpoint) (err error) {
		saved, rebooted = c.Saved, c.Boot != m.boot
		discarded, err = k.engine.Restore(c.State)
		return err
	})
	k.saved = k.engine.Changes()
	if debug.FreeOSMemory(); path == "" {
		return err
	}
	k.status.Saved = formatTime(saved)
	log.Info("resumed from a checkpoint", "file", path, "saved", k.status.Saved)
	if rebooted && !m.synchronised {
		// Without a battery, the clock goes on from the last shutdown as if no time had passed.
		log.Info("the clock is not synchronised after the reboot; pending forecasts and lags are dropped, learning is kept")
		k.engine.ClockJumped()
	}
	for _, d := range discarded {
		log.Warn("a model's saved state no longer fits the config, and is not used", "model", d.Model, "reason", d.Reason)
	}
	if len(discarded) == 0 {
		return nil
	}
	k.stale = true
	if kept, err := k.store.Keep(path); err != nil {
		log.Error("cannot set the old state aside", "error", err)
	} else {
		log.Info("the old state is set aside", "file", kept)
	}
	return nil
}

// attend never waits. While a slow disk is busy with one checkpoint, the next is put off.
func (k *keeper) attend() {
	select {
	case result := <-k.written:
		k.conclude(result)
	default:
	}
	if k.written == nil && k.alarm.rings() {
		k.begin()
	}
}

// begin starts to write a checkpoint, if there is anything new.
func (k *keeper) begin() {
	if k.dir == "" || !k.stale && k.saved == k.engine.Changes() {
		return
	}
	k.saved, k.stale = k.engine.Changes(), false
	c, written := Snapshot(k.engine, make([]byte, k.stateBytes)), make(chan checkpointStatus, 1)
	k.written = written
	go func() {
		result := checkpointStatus{Saved: formatTime(c.Saved)}
		if err := k.write(c); err != nil {
			result = checkpointStatus{Error: err.Error()}
		}
		c.State = nil
		debug.FreeOSMemory() // before the next copy can be made, or there would be two
		written <- result
	}()
}

func (k *keeper) write(c store.Checkpoint) (err error) {
	if k.store == nil {
		// The folder may have been mended since, and may hold state that was never loaded.
		if k.store, err = store.Open(k.dir, agent.StateVersion, k.log); err == nil {
			err = k.store.SetAside()
		}
		if err != nil {
			k.release()
			return err
		}
	}
	err = k.store.Save(c)
	if errors.Is(err, fs.ErrNotExist) {
		k.release() // the folder was deleted, and the next attempt will make it again
	}
	return err
}

func (k *keeper) conclude(result checkpointStatus) {
	k.written = nil
	if result.Error != "" {
		k.status.Error, k.stale = result.Error, true
		k.log.Error("cannot save a checkpoint", "error", result.Error)
		return
	}
	if k.status.Error != "" {
		k.log.Info("checkpoints are being saved again")
	}
	k.status = result
}

// close saves what is new and releases the folder, unless the deadline comes first.
func (k *keeper) close(deadline time.Time) {
	if k.await(deadline) {
		k.begin()
		if k.await(deadline) {
			k.release()
			return
		}
	}
	k.log.Error("the disk is too slow to save before stopping; the last checkpoint stands", "saved", k.status.Saved)
}

func (k *keeper) await(deadline time.Time) (idle bool) {
	if k.written != nil {
		select {
		case result := <-k.written:
			k.conclude(result)
		case <-time.After(time.Until(deadline)):
		}
	}
	return k.written == nil
}

func (k *keeper) release() {
	if k.store != nil {
		k.store.Close()
		k.store = nil
	}
}
