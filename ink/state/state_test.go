package state

import (
	"encoding/hex"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type record struct {
	count       int
	time        int64
	value, none float64
	set         bool
	name        string
}

func (r *record) code(c *Codec) {
	c.Count(&r.count, 9)
	c.Int64(&r.time)
	c.Float(&r.value)
	c.Optional(&r.none)
	c.Bool(&r.set)
	c.String(&r.name)
}

func saved(r record) []byte {
	c := Saver(nil)
	r.code(c)
	return c.Bytes()
}

func TestBytesAreFixedAndLoadBack(t *testing.T) {
	bytes := saved(record{3, -2, 1.5, -math.NaN(), true, "ab"})
	assert.Equal(t, "0300000000000000"+"feffffffffffffff"+"000000000000f83f"+"010000000000f87f"+
		"0100000000000000"+"0200000000000000"+"6162", hex.EncodeToString(bytes))
	var r record
	c := Loader(bytes)
	r.code(c)
	require.NoError(t, c.Err())
	assert.True(t, math.IsNaN(r.none))
	r.none = 0
	assert.Equal(t, record{3, -2, 1.5, 0, true, "ab"}, r)
}

func TestLoaderRefusesWhatCannotBeRight(t *testing.T) {
	whole := saved(record{name: "ab"})
	bad := [][]byte{saved(record{value: math.NaN()}), saved(record{none: math.Inf(1)}), append([]byte{10}, whole[1:]...)}
	for n := range whole {
		bad = append(bad, whole[:n])
	}
	for _, bytes := range bad {
		c := Loader(bytes)
		new(record).code(c)
		assert.Error(t, c.Err(), "%x", bytes)
	}
}
