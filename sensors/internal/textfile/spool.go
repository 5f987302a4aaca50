package textfile

import (
	"fmt"
	"os"
	"slices"
)

// spoolMemory is how much a Spool holds before it turns to the disk.
const spoolMemory = 512 << 10

// A Spool keeps bytes to be read again: a few in memory, more in a temporary file.
// The zero value is ready to use.
type Spool struct {
	memory []byte
	file   *os.File
	size   int64
}

// Size returns how many bytes were written.
func (s *Spool) Size() int64 { return s.size }

// Write appends p.
func (s *Spool) Write(p []byte) (n int, err error) {
	if s.file == nil && len(s.memory)+len(p) <= spoolMemory {
		if len(s.memory)+len(p) > spoolMemory/8 {
			s.memory = slices.Grow(s.memory, spoolMemory-len(s.memory)) // in one step, to leave no garbage
		}
		s.memory, s.size = append(s.memory, p...), s.size+int64(len(p))
		return len(p), nil
	}
	if s.file == nil {
		err = s.moveToDisk()
	}
	if err == nil {
		n, err = s.file.Write(p)
	}
	if s.size += int64(n); err != nil {
		return n, fmt.Errorf("reading it needs a temporary file (set TMPDIR to a folder with room): %w", err)
	}
	return n, nil
}

func (s *Spool) moveToDisk() (err error) {
	if s.file, err = os.CreateTemp("", "inkling-"); err != nil {
		return err
	}
	_ = os.Remove(s.file.Name()) // now, so that a kill leaves nothing; where that is refused, Close does it
	_, err = s.file.Write(s.memory)
	s.memory = nil
	return err
}

// ReadAt fills p with bytes that were written.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return copy(p, s.memory[offset:]), nil
}

// Close releases the bytes.
func (s *Spool) Close() error {
	file := s.file
	if *s = (Spool{}); file == nil {
		return nil
	}
	defer os.Remove(file.Name())
	return file.Close()
}
