package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/live"
	"github.com/inkling-edge/inkling/agent/store"
)

// A saver holds the state folder for replay --save.
type saver struct{ store *store.Store }

// openSaver locks the folder, so that a refusal comes before the replay and not after it.
func openSaver(cfg *config.Config) (*saver, error) {
	if cfg.StateDir == "" {
		return nil, usageErrorf(`--save needs a state folder, but state_dir is ""`)
	}
	folder, err := store.Open(cfg.StateDir, agent.StateVersion, agentLog(os.Stderr))
	if errors.Is(err, store.ErrLocked) {
		return nil, fmt.Errorf("%w; stop the running agent first", err)
	} else if err != nil {
		return nil, err
	}
	if _, err := folder.Load(nil, func(store.Checkpoint) error { return nil }); err != nil {
		folder.Close()
		return nil, err
	}
	return &saver{folder}, nil
}

// save sets aside what the agent had learnt, and puts the engine's state in its place.
func (s *saver) save(e *agent.Engine) (path string, err error) {
	if err := s.store.SetAside(); err != nil {
		return "", err
	}
	return s.store.Path(), s.store.Save(live.Snapshot(e, nil))
}

func (s *saver) close() { s.store.Close() }
