package agent

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/ink/state"
)

// readVersion1 reads a state from before there were sections. Each model's words are
// sorted into the sections that hold them now, at version 1, so no stage knows the old layout.
func readVersion1(c *state.Codec, cfg *config.Config) (s snapshot, err error) {
	codeList(c, &s.models, func(m *savedModel, c *state.Codec) {
		var old modelV1
		c.String(&m.name)
		old.identity.code(c)
		body := c.Skip()
		if i := slices.IndexFunc(cfg.Models, func(model config.Model) bool { return model.Name == m.name }); i >= 0 {
			m.bytes = old.migrate(body, newLayout(cfg, i))
		}
	})
	for len(c.Bytes()) > 0 && c.Err() == nil {
		var counter savedCounter
		counter.code(c)
		s.counters = append(s.counters, counter)
	}
	return s, c.Err()
}

// words are a run of a version 1 state, eight bytes each.
type words []byte

func (w words) at(i int) (value int64) {
	state.Loader(w[min(8*i, len(w)):]).Int64(&value)
	return value
}

// wordReader cuts runs off the front of a model.
type wordReader struct {
	rest words
	err  error
}

func (r *wordReader) take(n int64) (run words) {
	if n < 0 || n > int64(len(r.rest)/8) {
		r.err, n = errors.New("the state ends too soon"), int64(len(r.rest)/8)
	}
	run, r.rest = r.rest[:8*n], r.rest[8*n:]
	return run
}

// count returns the next word, which counts things that are still to come.
func (r *wordReader) count() int64 {
	n := r.take(1).at(0)
	if n < 0 || n > int64(len(r.rest)) {
		r.take(-1)
		return 0
	}
	return n
}

// since returns what has been taken since from was the rest.
func (r *wordReader) since(from words) words { return from[:len(from)-len(r.rest)] }

// modelV1 is a model of version 1, cut into its parts.
type modelV1 struct {
	identity                  identity
	inputs, calendar, sensors []string

	committee, clock, suspects words
	signals, sources           []words
	candidates, counts         words
	skippedFor, waiting, last  words // last is the newest waiting step
}

// migrate returns the model in sections. If its words make no sense, what it returns fails to load.
func (m *modelV1) migrate(body []byte, l *layout) []byte {
	c, sections := state.Saver(nil), []state.Section{{Name: "identity", Version: 1, Code: m.identity.code}}
	now, theirs := identityOf(l), m.identity
	theirs[inputsKey], theirs[calendarKey] = now[inputsKey], now[calendarKey]
	if theirs == now { // or the identity alone will say what changed
		if m.name(l); m.cut(body, l) != nil {
			return nil
		}
		sections = append(sections, m.timeline(), m.frames(int64(l.Every)), m.job(l))
	}
	c.Sections(sections...)
	return c.Bytes()
}

// name lists the inputs and sensors that the model had.
func (m *modelV1) name(l *layout) {
	m.inputs, m.calendar, m.sensors = m.identity.items(inputsKey), m.identity.items(calendarKey), []string{m.identity[0]}
	if m.identity[inputsKey] == identityOf(l)[inputsKey] {
		m.inputs = nil
		for _, input := range l.job().Inputs {
			m.inputs = append(m.inputs, input.Name)
		}
	}
	for _, name := range m.inputs {
		// A lag is the last thing before the words that sensorIdentity adds.
		if at := strings.LastIndexByte(name, '@'); at >= 0 {
			lag, _, _ := strings.Cut(name[at+1:], " ")
			named := func(s config.Sensor) bool { return sensorIdentity(s, 0) == name }
			if _, err := time.ParseDuration(lag); err == nil && !slices.ContainsFunc(l.cfg.Sensors, named) {
				name = name[:at] + name[at+1+len(lag):]
			}
		}
		if !slices.Contains(m.sensors, name) {
			m.sensors = append(m.sensors, name)
		}
	}
}

func (m *modelV1) cut(body words, l *layout) error {
	const guard, stages, held, source, prediction = 20, 2 + 19 + 4 + 5, 5, 8, 13
	r, d := wordReader{rest: body}, int64(len(m.inputs)+calendar.Width(m.calendar))
	learners := int64(len(l.Learners))
	if learners == 0 {
		learners = 5
	}
	estimates := learners
	if l.forecast() && learners > 1 {
		estimates++
	}
	r.take(6 + (guard+3)*d + 2*guard + 2*estimates + stages)
	for range learners {
		r.take(d)
		atoms := r.count()
		r.take(8 + atoms*(d+atoms+8))
	}
	m.committee, m.clock = r.since(body), r.take(9)
	m.suspects = r.take(3 * r.count())
	for range m.sensors {
		from := r.rest
		r.take(held)
		r.take(held * r.count())
		m.signals = append(m.signals, r.since(from))
		m.sources = append(m.sources, r.take(source))
	}
	m.candidates, m.counts, m.skippedFor = r.take(8), r.take(5), r.take(int64(len(m.inputs)))
	m.waiting = r.rest
	for n := r.count(); n > 0 && r.err == nil; n-- {
		m.last = r.take(2 + prediction + d + 2*estimates)
	}
	if len(r.rest) > 0 {
		return errPastEnd
	}
	return r.err
}

// section returns a section of these runs, single words, and lists of sections.
func section(name string, parts ...any) state.Section {
	return state.Section{Name: name, Version: 1, Code: func(c *state.Codec) {
		for _, part := range parts {
			switch part := part.(type) {
			case int64:
				c.Int64(&part)
			case string:
				c.String(&part)
			case words:
				for i := range len(part) / 8 {
					word := part.at(i)
					c.Int64(&word)
				}
			case []state.Section:
				c.Sections(part...)
			}
		}
	}}
}

func named(names []string, part func(i int) any) (sections []state.Section) {
	for i, name := range names {
		sections = append(sections, section(name, part(i)))
	}
	return sections
}

func (m *modelV1) timeline() state.Section {
	const starting, presumed, confirmed, awaiting, following int64 = 0, 1, 2, 3, 4
	mode := starting
	switch follows, borneOut, anchored := m.clock.at(4) == 1, m.clock.at(5) == 1, m.clock.at(6) == 1; {
	case follows && anchored:
		mode = following
	case follows:
		mode = awaiting
	case anchored && borneOut:
		mode = confirmed
	case anchored:
		mode = presumed
	}
	leap := []any{int64(len(m.suspects) / 24)}
	for suspect := range slices.Chunk(m.suspects, 24) {
		leap = append(leap, m.sensors[uint64(suspect.at(0))%uint64(len(m.sensors))], suspect[8:])
	}
	return section("timeline", []state.Section{
		section("clock", m.clock[:4*8], mode, m.clock[7*8:], m.counts[3*8:]),
		section("sources", named(m.sensors, func(i int) any { return m.sources[i] })),
		section("leap", leap...),
	})
}

func (m *modelV1) frames(every int64) state.Section {
	now, lastStep := m.clock.at(1), instant.Never
	if every > 0 && now != instant.Never {
		lastStep = m.clock.at(0) - every
	} else if m.last != nil {
		lastStep = m.last.at(0)
	}
	return section("frames", []state.Section{
		section("time", now, lastStep),
		section("signals", named(m.sensors, func(i int) any { return m.signals[i] })),
	})
}

func (m *modelV1) job(l *layout) state.Section {
	var inputs []jobs.Input
	for _, name := range m.inputs {
		inputs = append(inputs, jobs.Input{Name: name})
	}
	names := jobs.Columns(inputs, m.calendar, false)
	columns := []any{int64(len(names))}
	for _, name := range names {
		columns = append(columns, name)
	}
	return section("job", append(m.zone(l),
		section("columns", columns...),
		section("committee", m.committee),
		section("waiting", m.waiting),
		section("steps", m.counts.at(0), named(m.inputs, func(i int) any { return m.skippedFor.at(i) })),
		section("labels", m.counts[8:3*8]),
		section("candidates", m.candidates),
	))
}

// zone gives the offset that the last step's time of day shows, if that is not the configured zone's. No zone was saved.
func (m *modelV1) zone(l *layout) []state.Section {
	const patched, inputs, day, quarterHour = 10, 12, 86400, 900
	if m.last == nil || m.last.at(patched) != 0 || !slices.Contains(m.calendar, "time_of_day") {
		return nil
	}
	phase := func(i int) float64 { return math.Float64frombits(uint64(m.last.at(inputs + len(m.inputs) + i))) }
	t := time.Unix(0, m.last.at(0)).In(l.cfg.Timezone)
	_, offset := t.Zone()
	ahead := math.Remainder(math.Atan2(phase(0), phase(1))/(2*math.Pi)*day-float64(t.Unix()+int64(offset)), day)
	if ahead = math.Round(ahead/quarterHour) * quarterHour; !(math.Abs(ahead) > 0) {
		return nil
	}
	return []state.Section{section("zone", t.UnixNano(), int64(1), t.UnixNano(), int64(offset)+int64(ahead))}
}
