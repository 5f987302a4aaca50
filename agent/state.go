package agent

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/ink/state"
)

// StateVersion numbers the layout of the bytes that AppendState writes, which
// docs/checkpoint-state.md describes. Restore must go on reading every released one.
const StateVersion = 1

// Discarded names a saved model that Restore could not use, and says why.
type Discarded struct {
	Model, Reason string
}

// AppendState appends all that is needed to go on: at most StateBytes.
func (e *Engine) AppendState(dst []byte) []byte {
	c := state.Saver(dst)
	models := len(e.models)
	c.Count(&models, models)
	for _, m := range e.models {
		c.String(&m.Name)
		for i := range m.identity {
			c.String(&m.identity[i])
		}
		c.Section(func() { m.code(c) })
	}
	for i := range e.cfg.Sensors {
		if total, at, ok := e.decoder.Counter(i); ok {
			c.String(&e.cfg.Sensors[i].Name)
			c.Float(&total)
			c.Int64(&at)
		}
	}
	return c.Bytes()
}

// Restore loads saved state into a new engine. Models whose settings have changed
// too much start afresh, and are listed. After an error the engine is as new.
func (e *Engine) Restore(saved []byte) ([]Discarded, error) {
	c := state.Loader(saved)
	discarded := e.restoreModels(c)
	counters := c.Bytes()
	if e.restoreCounters(c, false); c.Err() != nil {
		return nil, errors.Join(c.Err(), e.buildModels())
	}
	e.restoreCounters(state.Loader(counters), true)
	return discarded, nil
}

func (e *Engine) restoreModels(c *state.Codec) (discarded []Discarded) {
	var models int
	c.Count(&models, len(c.Bytes()))
	for ; models > 0 && c.Err() == nil; models-- {
		var name string
		var was identity
		c.String(&name)
		for i := range was {
			c.String(&was[i])
		}
		body := state.Loader(c.Skip())
		i := slices.IndexFunc(e.models, func(m *model) bool { return m.Name == name })
		if i < 0 {
			discarded = append(discarded, Discarded{name, "it is no longer in the config"})
		} else if reason := was.changeTo(e.models[i].identity); reason != "" {
			discarded = append(discarded, Discarded{name, reason})
		} else if e.models[i].code(body); body.Err() != nil {
			c.Fail(fmt.Errorf("model %s: %w", name, body.Err()))
		} else if len(body.Bytes()) > 0 {
			c.Fail(fmt.Errorf("model %s: the state goes on past its end", name))
		}
	}
	return discarded
}

func (e *Engine) restoreCounters(c *state.Codec, apply bool) {
	for len(c.Bytes()) > 0 && c.Err() == nil {
		var name string
		var total float64
		var at int64
		c.String(&name)
		c.Float(&total)
		codeTimes(c, &at)
		i := slices.IndexFunc(e.cfg.Sensors, func(s config.Sensor) bool { return s.Name == name && s.Counter })
		if apply && i >= 0 {
			e.decoder.SetCounter(i, total, at)
		}
	}
}

// code saves or loads a model.
func (m *model) code(c *state.Codec) {
	m.committee.Code(c)
	m.codeClock(c)
	for i := range m.signals {
		m.signals[i].code(c)
	}
	for _, label := range []*candidate{&m.upcoming, &m.late} {
		codeTimes(c, &label.step, &label.time, &label.due)
		c.Float(&label.value)
	}
	c.Int64(&m.counts.steps, &m.counts.unmatched, &m.counts.glitches, &m.counts.badTimes, &m.counts.gapSteps)
	for i := range m.counts.lacking {
		c.Int64(&m.counts.lacking[i])
	}
	codeRing(c, &m.waiting, m.waitingSteps(), func(s *step) {
		codeTimes(c, &s.time)
		c.Bool(&s.open)
		s.Code(c)
	})
}

func (m *model) codeClock(c *state.Codec) {
	clock := &m.clock
	codeTimes(c, &m.next, &clock.now, &clock.before, &clock.wall)
	c.Bool(&clock.following, &clock.vouched, &clock.anchored, &clock.stamps)
	c.Count(&clock.behind, patience)
	suspects := len(clock.suspect)
	c.Count(&suspects, len(m.signals))
	clock.suspect = clock.suspect[:suspects]
	for i := range clock.suspect {
		r := &clock.suspect[i]
		signal := max(0, slices.IndexFunc(m.signals, func(s signal) bool { return s.sensor == r.Sensor }))
		c.Count(&signal, len(m.signals)-1)
		r.Sensor = m.signals[signal].sensor
		codeTimes(c, &r.Time)
		c.Optional(&r.Value)
	}
}

func (s *signal) code(c *state.Codec) {
	codeHeld := func(h *held) {
		codeTimes(c, &h.time)
		c.Optional(&h.value, &h.label, &h.actual)
		c.Bool(&h.retained)
	}
	codeHeld(&s.now)
	codeRing(c, &s.past, len(s.past.items), codeHeld)
	c.Bool(&s.source.heard, &s.source.stamped)
	c.Count(&s.source.unstamped, patience)
	c.Count(&s.source.trust, fullTrust)
	codeTimes(c, &s.source.agreedAt, &s.source.last, &s.source.lastAt, &s.source.newest)
}

// codeRing saves the latest values, no more than most, and loads the latest that fit.
func codeRing[T any](c *state.Codec, r *ring[T], most int, code func(*T)) {
	n := min(r.len, most)
	if !c.Loading() {
		c.Count(&n, n)
		for i := r.len - n; i < r.len; i++ {
			code(r.at(i))
		}
		return
	}
	c.Count(&n, min(len(r.items), 1)*math.MaxInt32)
	for ; n > 0 && c.Err() == nil; n-- {
		code(r.push())
	}
}

// codeTimes refuses times that would overflow the engine's arithmetic.
func codeTimes(c *state.Codec, times ...*int64) {
	const margin = 1e18 // for steps and horizons past the latest time
	for _, t := range times {
		if c.Int64(t); c.Loading() && *t != forever && (*t < never || *t > latest+margin) {
			c.Fail(errors.New("the state has a time out of range"))
		}
	}
}
