package state

import (
	"encoding/binary"
	"fmt"
	"math"
)

// mark opens a list of sections. As a count, a counter or a number it is one that
// was never saved, so state from before there were sections cannot begin with it.
const mark uint64 = 0xfff0 << 48 // −∞

// A Section is one named part of a state.
type Section struct {
	Name    string
	Version int // from 1; raise it when Code changes what it saves
	Code    func(*Codec)
}

// Sections saves each section under its name and version, or loads them in the
// order given. A saved section that is not asked for is skipped, and one that was
// not saved is left as it is, so a part can be added without a new format.
func (c *Codec) Sections(sections ...Section) {
	opening, count := mark, len(sections)
	if c.Uint64(&opening); opening != mark {
		c.Fail(fmt.Errorf("the state has %#x where sections should begin", opening))
	}
	c.Count(&count, math.MaxInt32)
	if outer := c.version; !c.loading {
		for _, s := range sections {
			c.String(&s.Name)
			c.Count(&s.Version, math.MaxInt32)
			c.version = s.Version
			c.Section(func() { s.Code(c) })
		}
		c.version = outer
		return
	}
	list := c.bytes
	for i := 0; i < count && c.err == nil; i++ {
		c.nextSection()
	}
	list = list[:len(list)-len(c.bytes)]
	for _, s := range sections {
		if c.err == nil {
			c.Fail(s.load(list))
		}
	}
}

// Sectioned reports whether sections come next. It is false only in loading
// what was saved without them.
func (c *Codec) Sectioned() bool {
	return !c.loading || len(c.bytes) >= 8 && binary.LittleEndian.Uint64(c.bytes) == mark
}

// Version returns the version of the section that is being saved or loaded, or 0 outside any.
func (c *Codec) Version() int { return c.version }

func (c *Codec) nextSection() (name []byte, version int, body []byte) {
	name = c.Skip()
	c.Count(&version, math.MaxInt32)
	return name, version, c.Skip()
}

// load finds s in a list that is known to be whole.
func (s Section) load(list []byte) error {
	for rest := Loader(list); len(rest.bytes) > 0; {
		name, version, bytes := rest.nextSection()
		if string(name) != s.Name {
			continue
		}
		if version < 1 || version > s.Version {
			return fmt.Errorf("%s: the state has version %d, and this program reads up to %d", s.Name, version, s.Version)
		}
		body := &Codec{bytes: bytes, loading: true, version: version}
		if s.Code(body); body.err != nil {
			return fmt.Errorf("%s: %w", s.Name, body.err)
		} else if len(body.bytes) > 0 {
			return fmt.Errorf("%s: the state goes on past its end", s.Name)
		}
		break
	}
	return nil
}
