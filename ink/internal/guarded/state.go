package guarded

import (
	"fmt"

	"github.com/inkling-edge/inkling/ink/state"
)

// Code saves or loads g. The members' budget may differ from the saved one.
func (g *Group) Code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "shape", Version: 1, Code: g.codeShape},
		state.Section{Name: "guards", Version: 1, Code: func(c *state.Codec) {
			c.Int64(&g.samples, &g.nextReview)
			g.inputs.Code(c)
			g.labels.Code(c)
			g.relevance.Code(c)
		}},
		state.Section{Name: "members", Version: 1, Code: g.codeMembers},
	)
}

func (g *Group) codeShape(c *state.Codec) {
	inputs, members := int64(g.Inputs()), int64(len(g.Members))
	if c.Int64(&inputs, &members); inputs != int64(g.Inputs()) || members != int64(len(g.Members)) {
		c.Fail(fmt.Errorf("the state has %d learners of %d inputs, not %d of %d", members, inputs, len(g.Members), g.Inputs()))
	}
}

func (g *Group) codeMembers(c *state.Codec) {
	for _, m := range g.Members {
		m.metric.Code(c)
		m.Code(c)
	}
}

// LoadUnsectioned loads a committee of state version 1, in which three runs of its own fields lay among the group's.
func (g *Group) LoadUnsectioned(c *state.Codec, first, second, third func(*state.Codec)) {
	c.Int64(&g.samples, &g.nextReview)
	first(c)
	g.inputs.Code(c)
	second(c)
	g.labels.Code(c)
	g.relevance.Code(c)
	third(c)
	g.codeMembers(c)
}
