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
	disk         disk
}

// A disk does the steps whose order decides what a power cut leaves. Tests watch them.
type disk interface {
	sync(*os.File) error
	rename(from, to string) error
}

type realDisk struct{}

func (realDisk) sync(f *os.File) error        { return f.Sync() }
func (realDisk) rename(from, to string) error { return os.Rename(from, to) }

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
	return &Store{folder, stateVersion, log, realDisk{}}, nil
}

// Close releases the folder.
func (s *Store) Close() { s.folder.Close() }

// Path returns the file that Save writes.
func (s *Store) Path() string { return s.path(currentName) }

func (s *Store) path(name string) string { return filepath.Join(s.folder.Name(), name) }

// Load offers the latest checkpoint to restore, and then the one before. A file
// that is damaged, or that restore refuses, is logged and set aside. The state is
// read into buffer if it fits. One of an older version is offered too, and a copy
// of its file is kept for the release that wrote it.
//
// Load returns the path of the file that was accepted, or "" if none was. Its
// only error is ErrNewer, after which the caller must not Save.
func (s *Store) Load(buffer []byte, restore func(Checkpoint) error) (string, error) {
	for _, path := range []string{s.path(currentName), s.path(previousName)} {
		c, err := s.read(path, buffer)
		if err == nil {
			err = restore(c.Checkpoint)
		}
		switch {
		case err == nil:
			if c.version < s.stateVersion {
				s.keepForDowngrade(path, c)
			}
			return path, nil
		case errors.Is(err, ErrNewer):
			return "", fmt.Errorf("%s was %w", path, err)
		case !errors.Is(err, fs.ErrNotExist):
			s.reject(path, err)
		}
	}
	return "", nil
}

// keepForDowngrade leaves a copy that no later Save displaces.
func (s *Store) keepForDowngrade(path string, c stored) {
	kept, temporary := s.path(fmt.Sprintf("%s.v%d", currentName, c.version)), s.path(temporaryName)
	defer os.Remove(temporary)
	err := s.write(temporary, c)
	if err == nil {
		err = s.disk.rename(temporary, kept)
	}
	if err != nil {
		s.log.Warn("cannot keep a copy of the older version's checkpoint", "file", path, "error", err)
		return
	}
	s.log.Info("the checkpoint is an older version's; a copy is kept for going back", "file", kept)
}

func (s *Store) read(path string, buffer []byte) (stored, error) {
	file, err := os.Open(path)
	if err != nil {
		return stored{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return stored{}, err
	}
	return decode(io.NewSectionReader(file, 0, info.Size()), s.stateVersion, buffer)
}

// Save makes c the latest checkpoint and keeps the one before. If it fails, the
// latest is still there to load.
func (s *Store) Save(c Checkpoint) error {
	temporary := s.path(temporaryName)
	defer os.Remove(temporary) // on a full disk, the space is needed
	if err := s.write(temporary, stored{c, s.stateVersion}); err != nil {
		return err
	}
	if err := s.disk.rename(s.path(currentName), s.path(previousName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := s.disk.rename(temporary, s.path(currentName)); err != nil {
		return err
	}
	return s.disk.sync(s.folder)
}

func (s *Store) write(path string, c stored) error {
	// A crash may have left the file. Creating it anew never follows a link, which matters to root.
	_ = os.Remove(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	inheritOwner(file, s.folder)
	err = encode(file, c.Checkpoint, c.version)
	if err == nil {
		err = s.disk.sync(file)
	}
	return errors.Join(err, file.Close())
}
