package starter

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// The Debian package's service reads its config from the first and keeps state in the second.
const serviceConfig, serviceStateDir = "/etc/inkling/inkling.toml", "/var/lib/inkling"

// A File is where a draft is to be saved.
type File struct {
	Path    string
	Replace bool // whether one that exists may be overwritten
}

func (f File) isService() bool {
	path, err := filepath.Abs(f.Path)
	return err == nil && path == serviceConfig
}

// StartCommand returns what to type to run the config.
func (f File) StartCommand() string {
	if f.isService() {
		return "sudo systemctl restart inkling"
	}
	return "inkling run -c " + f.Path
}

// refer rewrites a path from the command line for a config in this place, whose relative
// paths start at its own folder. A file within that folder stays movable along with it.
func (f File) refer(path string) string {
	absolute, err := filepath.Abs(path)
	if path == "" || err != nil {
		return path
	}
	if config, err := filepath.Abs(f.Path); err == nil {
		if relative, err := filepath.Rel(filepath.Dir(config), absolute); err == nil && filepath.IsLocal(relative) {
			return relative
		}
	}
	return absolute
}

// Check finds out whether Write would be refused, so that nobody listens in vain.
func (f File) Check() error {
	_, statErr := os.Lstat(f.Path)
	file, err := f.open()
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil || statErr == nil {
		return err
	}
	return os.Remove(f.Path)
}

// Write saves text where other users cannot read it, since it may hold a password.
// A file that is replaced keeps its owner and group, so that the service can still read it.
func (f File) Write(text string) error {
	file, err := f.open()
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		_ = file.Chmod(info.Mode() &^ 0o007) // FAT has no modes
		err = file.Truncate(0)
	}
	if err == nil {
		_, err = file.WriteString(text)
	}
	return errors.Join(err, file.Close())
}

func (f File) open() (*os.File, error) {
	flags, mode := os.O_WRONLY|os.O_CREATE, fs.FileMode(0o600)
	if !f.Replace {
		flags |= os.O_EXCL
	}
	if f.isService() {
		mode = 0o640 // that folder hands down the service's group
	}
	file, err := os.OpenFile(f.Path, flags, mode)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s exists; name another file with -o, or replace it with --force", f.Path)
	}
	return file, err
}
