package state

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func number(name string, version int, x *float64) Section {
	return Section{name, version, func(c *Codec) { c.Float(x) }}
}

func TestSectionsAreFoundByName(t *testing.T) {
	one, two, after := 1.0, 2.0, 3.0
	saver := Saver(nil)
	saver.Sections(number("unknown", 7, &one), number("known", 2, &two))
	saver.Float(&after)

	known, absent, version := 0.0, 9.0, 0
	loader := Loader(saver.Bytes())
	assert.True(t, loader.Sectioned())
	loader.Sections(number("absent", 1, &absent), Section{"known", 3, func(c *Codec) { c.Float(&known); version = c.Version() }})
	assert.False(t, loader.Sectioned())
	loader.Float(&one)
	require.NoError(t, loader.Err())
	assert.Equal(t, []any{2.0, 9.0, 2, 3.0}, []any{known, absent, version, one})

	for cause, section := range map[string]Section{
		"known: the state has version 2": number("known", 1, &known),
		"past its end":                   {"known", 2, func(*Codec) {}},
		"ends too soon":                  {"known", 2, func(c *Codec) { c.Float(&one, &two) }},
	} {
		loader := Loader(saver.Bytes())
		loader.Sections(section)
		assert.ErrorContains(t, loader.Err(), cause)
	}
}
