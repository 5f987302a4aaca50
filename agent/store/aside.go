package store

import (
	"os"
	"slices"
	"strconv"
	"strings"
)

// Files that are set aside have one of these prefixes and a serial number. The
// clock cannot order them, since it may be wrong.
const (
	corruptPrefix  = "checkpoint.corrupt-"
	replacedPrefix = "checkpoint.replaced-"
	maxAside       = 3 // of each kind
)

// Keep sets aside a copy of a checkpoint that holds state about to be lost, and returns the copy's path.
func (s *Store) Keep(path string) (string, error) {
	return s.moveAside(path, replacedPrefix, func(from, to string) error {
		// A link needs no space, and Save never writes to an existing file.
		if os.Link(from, to) == nil {
			return nil
		}
		return os.Rename(from, to)
	})
}

// SetAside prepares for a Save that does not continue the folder's checkpoint. It
// keeps a copy of that checkpoint, or fails with ErrNewer.
func (s *Store) SetAside() error {
	path, err := s.Load(nil, func(Checkpoint) error { return nil })
	if path == "" {
		return err
	}
	kept, err := s.Keep(path)
	if err == nil {
		s.log.Info("the earlier checkpoint is set aside", "file", kept)
	}
	return err
}

// Vacate is the earlier name of SetAside.
//
// Deprecated: Use [Store.SetAside].
func (s *Store) Vacate() error { return s.SetAside() }

func (s *Store) reject(path string, fault error) {
	aside, err := s.moveAside(path, corruptPrefix, os.Rename)
	if err != nil {
		s.log.Error("a checkpoint is unusable, and cannot be set aside", "file", path, "fault", fault, "error", err)
		return
	}
	s.log.Error("a checkpoint is unusable, and is set aside", "file", path, "fault", fault, "moved_to", aside)
}

// moveAside moves a file to the next serial number, and deletes the oldest beyond maxAside.
func (s *Store) moveAside(path, prefix string, move func(from, to string) error) (string, error) {
	entries, err := os.ReadDir(s.folder.Name())
	if err != nil {
		return "", err
	}
	var serials []int
	last := 0
	for _, entry := range entries {
		if suffix, ok := strings.CutPrefix(entry.Name(), prefix); ok {
			if serial, err := strconv.Atoi(suffix); err == nil {
				serials, last = append(serials, serial), max(last, serial)
			}
		}
	}
	slices.Sort(serials)
	aside := s.path(prefix + strconv.Itoa(last+1))
	if err := move(path, aside); err != nil {
		return "", err
	}
	for _, serial := range serials[:max(len(serials)+1-maxAside, 0)] {
		_ = os.Remove(s.path(prefix + strconv.Itoa(serial))) // one file too many does no harm
	}
	return aside, nil
}
