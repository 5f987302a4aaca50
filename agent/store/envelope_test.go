package store

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sample is what testdata/format1.checkpoint holds. That file was laid out from
// the table in docs/checkpoint-state.md, not by encode, and must never change.
var sample = Checkpoint{
	State: []byte("the engine's bytes"),
	Saved: 1_700_000_000_123_456_789,
	Boot:  [16]byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16},
}

func encoded(t testing.TB, c Checkpoint, stateVersion uint32) []byte {
	var file bytes.Buffer
	require.NoError(t, encode(&file, c, stateVersion))
	return file.Bytes()
}

func decodeBytes(file []byte) (Checkpoint, error) {
	c, err := decode(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), 1, nil)
	return c.Checkpoint, err
}

func withChecksum(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.ChecksumIEEE(body))
}

func TestGoldenFile(t *testing.T) {
	golden, err := os.ReadFile("testdata/format1.checkpoint")
	require.NoError(t, err)
	assert.Equal(t, golden, encoded(t, sample, 1))
	c, err := decodeBytes(golden)
	require.NoError(t, err)
	assert.Equal(t, sample, c)
}

func TestDamageIsNeverAcceptedNorTakenForNewer(t *testing.T) {
	file := encoded(t, sample, 1)
	damaged := [][]byte{append(slices.Clone(file), 0)}
	for i := range file {
		damaged = append(damaged, file[:i])
		for bit := range 8 {
			flipped := slices.Clone(file)
			flipped[i] ^= 1 << bit
			damaged = append(damaged, flipped)
		}
	}
	for _, d := range damaged {
		_, err := decodeBytes(d)
		require.Error(t, err)
		require.NotErrorIs(t, err, ErrNewer)
	}
}

func TestNewerVersionsAreRecognised(t *testing.T) {
	_, err := decodeBytes(encoded(t, sample, 2))
	assert.ErrorIs(t, err, ErrNewer)

	unknownLayout := append([]byte("INKLING\n\x02\x00\x00\x00\x01\x00\x00\x00"), bytes.Repeat([]byte{0xEE}, 100)...)
	_, err = decodeBytes(withChecksum(unknownLayout))
	assert.ErrorIs(t, err, ErrNewer)
}

// Whatever decodes must be exactly what encode would write.
func FuzzEnvelope(f *testing.F) {
	file := encoded(f, sample, 1)
	f.Add(file)
	f.Add(file[:len(file)-checksumBytes])
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, withChecksum(data)} {
			if c, err := decodeBytes(file); err == nil {
				require.Equal(t, file, encoded(t, c, 1))
			}
		}
	})
}
