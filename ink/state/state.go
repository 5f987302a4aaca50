// Package state writes and reads the bytes of a checkpoint.
//
// A type describes its fields once, in a method that takes a [Codec], and that
// method serves both directions, so saving and loading cannot drift apart.
// Every number is eight little-endian bytes on every architecture.
package state

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

var errShort = errors.New("the state ends too soon")

// A Codec either saves the values that it is shown or loads into them.
// After the first error it loads zeros, or the least allowed value.
type Codec struct {
	bytes   []byte
	loading bool
	version int
	err     error
}

// Saver returns a Codec that appends to dst.
func Saver(dst []byte) *Codec { return &Codec{bytes: dst} }

// Loader returns a Codec that reads src.
func Loader(src []byte) *Codec { return &Codec{bytes: src, loading: true} }

// Loading reports whether c overwrites the values that it is shown.
func (c *Codec) Loading() bool { return c.loading }

// Bytes returns what has been saved, or what is left to load.
func (c *Codec) Bytes() []byte { return c.bytes }

// Err returns the first failure.
func (c *Codec) Err() error { return c.err }

// Fail records err, unless an earlier failure stands.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Uint64 saves or loads each value.
func (c *Codec) Uint64(values ...*uint64) {
	for _, v := range values {
		if !c.loading {
			c.bytes = binary.LittleEndian.AppendUint64(c.bytes, *v)
		} else if word := c.take(8); word != nil {
			*v = binary.LittleEndian.Uint64(word)
		} else {
			*v = 0
		}
	}
}

// Int64 saves or loads each value.
func (c *Codec) Int64(values ...*int64) {
	for _, v := range values {
		bits := uint64(*v)
		c.Uint64(&bits)
		*v = int64(bits)
	}
}

// Count saves or loads a number from 0 to most, and fails on any other.
func (c *Codec) Count(v *int, most int) {
	bits := uint64(*v)
	c.Uint64(&bits)
	if bits > uint64(most) {
		c.Fail(fmt.Errorf("the state has a count of %d where at most %d fit", bits, most))
		bits = 0
	}
	*v = int(bits)
}

// Bool saves or loads each value as 0 or 1.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		n := 0
		if *v {
			n = 1
		}
		c.Count(&n, 1)
		*v = n == 1
	}
}

// Optional saves or loads values that may be NaN, meaning "none", but not infinite.
func (c *Codec) Optional(values ...*float64) {
	for _, v := range values {
		bits := math.Float64bits(*v)
		if math.IsNaN(*v) {
			bits = math.Float64bits(math.NaN()) // processors differ in the NaN they make
		}
		c.Uint64(&bits)
		if *v = math.Float64frombits(bits); c.loading && math.IsInf(*v, 0) {
			c.Fail(errors.New("the state has an infinite number"))
		}
	}
}

// Float saves or loads finite values.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		if c.Optional(v); c.loading && math.IsNaN(*v) {
			c.Fail(errors.New("the state has a NaN where a number belongs"))
		}
	}
}

// Floats saves or loads the finite entries of each slice, without its length.
func (c *Codec) Floats(slices ...[]float64) {
	for _, slice := range slices {
		for i := range slice {
			c.Float(&slice[i])
		}
	}
}

// Optionals is Floats for entries that may be NaN.
func (c *Codec) Optionals(slices ...[]float64) {
	for _, slice := range slices {
		for i := range slice {
			c.Optional(&slice[i])
		}
	}
}

// String saves or loads a length and that many bytes.
func (c *Codec) String(v *string) {
	if c.loading {
		*v = string(c.Skip())
		return
	}
	c.Section(func() { c.bytes = append(c.bytes, *v...) })
}

// Section saves what body saves, behind its length. A loader takes it whole with [Codec.Skip].
func (c *Codec) Section(body func()) {
	start := len(c.bytes)
	c.bytes = binary.LittleEndian.AppendUint64(c.bytes, 0)
	body()
	binary.LittleEndian.PutUint64(c.bytes[start:], uint64(len(c.bytes)-start-8))
}

// Skip passes over a section and returns its bytes.
func (c *Codec) Skip() []byte {
	var length uint64
	c.Uint64(&length)
	return c.take(length)
}

func (c *Codec) take(n uint64) []byte {
	if n > uint64(len(c.bytes)) {
		c.Fail(errShort)
	}
	if c.err != nil {
		return nil
	}
	taken := c.bytes[:n]
	c.bytes = c.bytes[n:]
	return taken
}
