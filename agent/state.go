package agent

import (
	"errors"
	"math"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
)

// StateVersion numbers the layout of the bytes that AppendState writes, which
// docs/checkpoint-state.md describes. Restore must go on reading every released one.
const StateVersion = 2

// Discarded names a saved model that Restore could not use, and says why.
type Discarded struct {
	Model, Reason string
}

// A snapshot is the top level of a state. Each model stays a closed package, so that one that is unusable costs no other.
type snapshot struct {
	models   []savedModel
	counters []savedCounter
}

type savedModel struct {
	name  string
	code  func(*state.Codec) // in saving
	bytes []byte             // in loading
}

type savedCounter struct {
	name  string
	total float64
	at    int64
}

func (s *snapshot) code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "models", Version: 1, Code: func(c *state.Codec) { codeList(c, &s.models, (*savedModel).codeIn) }},
		state.Section{Name: "counters", Version: 1, Code: func(c *state.Codec) { codeList(c, &s.counters, (*savedCounter).code) }},
	)
}

func (m *savedModel) codeIn(c *state.Codec) {
	if c.String(&m.name); c.Loading() {
		m.bytes = c.Skip()
	} else {
		c.Section(func() { m.code(c) })
	}
}

func (s *savedCounter) code(c *state.Codec) {
	c.String(&s.name)
	c.Float(&s.total)
	instant.Code(c, &s.at)
}

func codeList[T any](c *state.Codec, list *[]T, code func(*T, *state.Codec)) {
	n := len(*list)
	c.Count(&n, math.MaxInt32)
	for i := 0; i < n && c.Err() == nil; i++ {
		if c.Loading() {
			*list = append(*list, *new(T))
		}
		code(&(*list)[i], c)
	}
}

// readSnapshot reads a state of any released version.
func readSnapshot(saved []byte, cfg *config.Config) (s snapshot, err error) {
	c := state.Loader(saved)
	if !c.Sectioned() {
		return readVersion1(c, cfg)
	}
	if s.code(c); len(c.Bytes()) > 0 {
		c.Fail(errPastEnd)
	}
	return s, c.Err()
}

var errPastEnd = errors.New("the state goes on past its end")
