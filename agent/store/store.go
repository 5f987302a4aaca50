// Package store keeps checkpoints in a folder, so that a power cut at any moment leaves a good one.
package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
)

const (
	currentName   = "checkpoint"
	previousName  = "checkpoint.previous"
	temporaryName = "checkpoint.tmp"
)

// ErrLocked means that another process has the folder open.
var ErrLocked = errors.New("in use by another inkling")

// A Store is a state folder that this process alone may use. It is not safe for concurrent use.
type Store struct {
	folder       *os.File // holds the lock
	stateVersion uint32
	log          *slog.Logger
}

// Open creates the folder if need be and locks it, until Close or the end of the process.
func Open(dir string, stateVersion uint32, log *slog.Logger) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	if err := lock(folder); err != nil {
		folder.Close()
		return nil, fmt.Errorf("state folder %s: %w", dir, err)
	}
	return &Store{folder, stateVersion, log}, nil
}

// Close releases the folder.
func (s *Store) Close() { s.folder.Close() }

// Path returns the file that Save writes.
func (s *Store) Path() string { return s.path(currentName) }

func (s *Store) path(name string) string { return filepath.Join(s.folder.Name(), name) }

// Load offers the latest checkpoint to restore, and then the one before. A file
// that is damaged, or that restore refuses, is logged and set aside. The state is
// read into buffer if it fits.
//
// Load returns the path of the file that was accepted, or "" if none was. Its
// only error is ErrNewer, after which the caller must not Save.
func (s *Store) Load(buffer []byte, restore func(Checkpoint) error) (string, error) {
	for _, path := range []string{s.path(currentName), s.path(previousName)} {
		c, err := s.read(path, buffer)
		if err == nil {
			err = restore(c)
		}
		switch {
		case err == nil:
			return path, nil
		case errors.Is(err, ErrNewer):
			return "", fmt.Errorf("%s was %w", path, err)
		case !errors.Is(err, fs.ErrNotExist):
			s.reject(path, err)
		}
	}
	return "", nil
}

func (s *Store) read(path string, buffer []byte) (Checkpoint, error) {
	file, err := os.Open(path)
	if err != nil {
		return Checkpoint{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return Checkpoint{}, err
	}
	return decode(io.NewSectionReader(file, 0, info.Size()), s.stateVersion, buffer)
}

// Save makes c the latest checkpoint and keeps the one before. If it fails, the
// latest is still there to load.
func (s *Store) Save(c Checkpoint) error {
	temporary := s.path(temporaryName)
	defer os.Remove(temporary) // on a full disk, the space is needed
	if err := s.write(temporary, c); err != nil {
		return err
	}
	if err := os.Rename(s.path(currentName), s.path(previousName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(temporary, s.path(currentName)); err != nil {
		return err
	}
	return s.folder.Sync()
}

func (s *Store) write(path string, c Checkpoint) error {
	// A crash may have left the file. Creating it anew never follows a link, which matters to root.
	_ = os.Remove(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	inheritOwner(file, s.folder)
	err = encode(file, c, s.stateVersion)
	if err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}
