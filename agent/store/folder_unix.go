//go:build unix

package store

import (
	"errors"
	"os"
	"syscall"
)

// lock locks the folder itself. That works on a read-only disk too, and leaves nothing stale after a crash.
func lock(folder *os.File) error {
	err := syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}

// inheritOwner lets the service read what "sudo inkling replay --save" wrote.
func inheritOwner(file, folder *os.File) {
	if info, err := folder.Stat(); err == nil && os.Geteuid() == 0 {
		owner := info.Sys().(*syscall.Stat_t)
		_ = file.Chown(int(owner.Uid), int(owner.Gid)) // some file systems have no owners
	}
}
