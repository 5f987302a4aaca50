//go:build !unix

package store

import (
	"errors"
	"os"
)

func lock(*os.File) error { return errors.New("checkpoints need a Unix system") }

func inheritOwner(_, _ *os.File) {}
