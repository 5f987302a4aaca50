package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// A checkpoint file is a header, the state, and a CRC-32 of both. Every future
// format keeps the magic, the two versions and the checksum where they are, so
// that a newer file can always be told from a damaged one.
const (
	formatVersion = 1
	headerBytes   = 48
	checksumBytes = 4
)

var magic = [8]byte{'I', 'N', 'K', 'L', 'I', 'N', 'G', '\n'}

// header is stored field by field, little-endian.
type header struct {
	Magic         [8]byte
	Format, State uint32
	Saved         int64
	Boot          [16]byte
	Length        uint64
}

// ErrNewer means that a checkpoint was written by a later version of the program.
var ErrNewer = errors.New("written by a newer version of inkling")

// A Checkpoint is the engine's state, with when it was taken.
type Checkpoint struct {
	State []byte
	Saved int64    // wall clock, in Unix nanoseconds
	Boot  [16]byte // the kernel's boot id; zero if unknown
}

func encode(w io.Writer, c Checkpoint, stateVersion uint32) error {
	sum := crc32.NewIEEE()
	summed := io.MultiWriter(w, sum)
	h := header{magic, formatVersion, stateVersion, c.Saved, c.Boot, uint64(len(c.State))}
	if err := binary.Write(summed, binary.LittleEndian, h); err != nil {
		return err
	}
	if _, err := summed.Write(c.State); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

// A stored checkpoint has the version of its state.
type stored struct {
	Checkpoint
	version uint32
}

// decode reads a state of stateVersion or older, into buffer if it fits. It allocates
// only for a file that has passed every check, so a damaged one cannot exhaust memory.
func decode(file *io.SectionReader, stateVersion uint32, buffer []byte) (stored, error) {
	length := file.Size() - headerBytes - checksumBytes
	if length < 0 {
		return stored{}, fmt.Errorf("truncated: it has only %d bytes", file.Size())
	}
	var h header
	if err := binary.Read(io.NewSectionReader(file, 0, headerBytes), binary.LittleEndian, &h); err != nil {
		return stored{}, err
	}
	if h.Magic != magic {
		return stored{}, errors.New("not a checkpoint")
	}
	intact, err := checksumHolds(file)
	switch {
	case err != nil:
		return stored{}, err
	case intact && (h.Format > formatVersion || h.State > stateVersion):
		return stored{}, ErrNewer
	case h.Length != uint64(length) || length > math.MaxInt32:
		return stored{}, fmt.Errorf("truncated or corrupt: it has %d bytes of state, not %d", length, h.Length)
	case !intact:
		return stored{}, errors.New("corrupt: the checksum is wrong")
	case h.Format != formatVersion || h.State == 0:
		return stored{}, fmt.Errorf("unknown version %d.%d", h.Format, h.State)
	}
	state := slices.Grow(buffer[:0], int(length))[:length]
	_, err = io.ReadFull(io.NewSectionReader(file, headerBytes, length), state)
	return stored{Checkpoint{state, h.Saved, h.Boot}, h.State}, err
}

func checksumHolds(file *io.SectionReader) (bool, error) {
	end := file.Size() - checksumBytes
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, io.NewSectionReader(file, 0, end)); err != nil {
		return false, err
	}
	var stored uint32
	err := binary.Read(io.NewSectionReader(file, end, checksumBytes), binary.LittleEndian, &stored)
	return stored == sum.Sum32(), err
}
