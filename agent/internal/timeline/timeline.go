// Package timeline is a model's first stage. It settles which clock to go by, gives
// each reading a time that can be believed, and says when steps fall due. It looks at no values.
package timeline

import (
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/sensors"
)

const (
	setBack    = 3 * agreement          // time that goes back further than this has been reset
	backInARow = 3                      // stamps or rows in a row that show it
	stampGrace = int64(2 * time.Second) // how long a step waits for readings stamped before it
	downtime   = int64(time.Minute)     // a live step this late is not made
)

// A Listener is the next stage.
type Listener interface {
	// Take gives the readings of one instant. last says that no later one in their message drives the model.
	Take(at int64, readings []sensors.Reading, last bool)
	// Recall gives readings that the broker had retained.
	Recall(now int64, readings []sensors.Reading)

	Pass(now int64)        // all that is due before now may be done
	Tick(t int64)          // the step at t is due
	Skip(steps int64)      // these will not be made
	Silence(lasted int64)  // the stamps that the model follows have stopped
	Rewind(t int64)        // what came after t had wrong times
	Restart(t int64)       // time goes on from t, unrelated to what went before
	Rebase(from, to int64) // the system clock was set; Restart follows
	Anchor(wall, at int64) // the first stamp to be followed came; Restart follows
}

// A Sensor is one that the model uses.
type Sensor struct {
	Index     int // in the config
	Name      string
	Drives    bool // its readings tell the model what time it is; a soft sensor's labels may come late, and do not
	TimeField bool
}

// Settings describe a Timeline.
type Settings struct {
	Every      int64 // 0 for no grid
	Live       bool
	Sensors    []Sensor
	Configured int  // sensors in the config
	Silences   bool // are told of even when there is no grid

	// Skewed is told when a driving sensor's stamps turn out to keep a steady distance ahead of their arrival.
	Skewed func(sensor int, by time.Duration)
}

// A Timeline is one model's idea of the time.
type Timeline struct {
	mode     mode
	grid     grid
	sources  sources
	pace     pace
	leap     leap
	skewed   func(sensor int, by time.Duration)
	silences bool

	stamps   bool  // some driving sensor stamps its readings
	jumped   bool  // the system clock has been set since the last message
	wall     int64 // the latest arrival
	lastNews int64 // when a driving reading last arrived
	before   int64 // the time before a stamp last moved it
	behind   int   // stamps or rows in a row that went back
	badTimes int64
}

// New returns a timeline that has not begun.
func New(s Settings, out Listener) *Timeline {
	return &Timeline{
		grid:     grid{out: out, every: s.Every, live: s.Live, now: instant.Never},
		sources:  newSources(s.Sensors, s.Configured),
		skewed:   s.Skewed,
		silences: s.Silences,
		leap:     make(leap, 0, len(s.Sensors)),
		stamps:   slices.ContainsFunc(s.Sensors, func(s Sensor) bool { return s.Drives && s.TimeField }),
	}
}

// Status is what a Timeline has to report.
type Status struct {
	ByStamps           bool
	BadTimes, GapSteps int64
}

// Status describes t.
func (t *Timeline) Status() Status { return Status{t.mode.byStamps(), t.badTimes, t.grid.skipped} }

// ClockJumped says that the next arrival cannot be related to those before.
func (t *Timeline) ClockJumped() { t.jumped = true }

// Observe takes one message's readings, which arrived at wall, an instant at a time.
func (t *Timeline) Observe(wall int64, readings []sensors.Reading) {
	if len(readings) > 0 && readings[0].Retained {
		if t.keepTime(wall, nil); t.mode.byStamps() {
			wall = t.grid.now
		}
		t.grid.out.Recall(wall, readings)
		return
	}
	t.keepTime(wall, readings)
	for len(readings) > 0 {
		n := 1
		for n < len(readings) && readings[n].Time == readings[0].Time {
			n++
		}
		if at, ok := t.place(wall, readings[:n]); ok {
			t.grid.out.Take(at, readings[:n], !slices.ContainsFunc(readings[n:], t.sources.drives))
		}
		readings = readings[n:]
	}
}

// Finish makes the step at a recording's last instant, and gets ready to go on live.
func (t *Timeline) Finish() {
	if t.grid.now == instant.Never {
		return
	}
	t.acceptLeap()
	end := t.grid.now
	if !t.mode.byStamps() {
		end = max(end, t.wall)
	}
	t.grid.advanceTo(end + 1)
	t.on(t.sources.forget())
	t.stamps = false
}

func (t *Timeline) on(e event) {
	if t.mode = t.mode.after(e); !t.mode.byStamps() {
		t.leap.release()
	}
}

// keepTime settles which clock to go by, in the light of a message, and moves with the system clock.
func (t *Timeline) keepTime(wall int64, readings []sensors.Reading) {
	news := false
	for i := range readings {
		if r := &readings[i]; t.sources.drives(*r) {
			source := t.sources.bySensor[r.Sensor]
			if source.note(wall, r); source.skew.note(wall, r) {
				t.skewed(r.Sensor, time.Duration(source.skew.offset).Round(time.Second))
			}
			t.pace.note(wall, r)
			news = true
		}
	}
	if news {
		var e event
		e, t.stamps = t.sources.poll()
		t.on(e)
	}
	if news || t.jumped || wall < t.lastNews || t.lastNews == 0 {
		t.lastNews = wall
	}
	if t.jumped {
		t.pace = pace{}
	}
	if !t.mode.byStamps() {
		t.passWall(wall)
	} else if t.grid.live && t.grid.every > 0 {
		t.passBetweenStamps(wall)
	}
	if g := &t.grid; t.silences && g.live && g.every == 0 {
		g.out.Silence(wall - t.lastNews)
	}
	t.wall, t.jumped = wall, false
}

func (t *Timeline) passWall(wall int64) {
	switch g := &t.grid; {
	case g.now == instant.Never:
		t.restartAt(wall)
	case t.jumped:
		g.out.Rebase(t.wall, wall)
		t.restartAt(wall)
	case wall < g.now-setBack:
		if t.behind++; g.live || t.behind >= backInARow {
			t.restartAt(wall)
		}
	default:
		t.behind = 0
		if g.live && g.every > 0 && (wall-g.next > downtime || g.tooFar(wall)) {
			g.skipTo(wall)
		}
		if t.stamps {
			wall -= min(stampGrace, g.every/2)
		}
		g.advanceTo(wall)
	}
}

// passBetweenStamps makes a live model's steps on time while it follows a steady
// clock, and not in a burst at each reading. It also notices when the stamps stop.
func (t *Timeline) passBetweenStamps(wall int64) {
	g := &t.grid
	if at := instant.Bounded(wall + t.pace.offset - 2*stampGrace); t.mode == following && t.pace.steady && at > g.now {
		t.acceptLeap()
		g.advanceTo(at)
	}
	if silence := wall - t.lastNews; silence >= stampGrace && g.now != instant.Never {
		if g.next == g.now {
			g.advanceTo(g.next + 1) // the step at the last stamp need not wait for another
		}
		g.out.Silence(silence)
	}
}

// place returns the time to give the readings of one instant, and moves the
// clock up to it. It reports false if they are not to be taken now.
func (t *Timeline) place(wall int64, readings []sensors.Reading) (at int64, ok bool) {
	first := slices.IndexFunc(readings, t.sources.used)
	if first < 0 {
		return 0, false
	}
	r, drives := &readings[first], slices.ContainsFunc(readings, t.sources.drives)
	switch at = instant.Bounded(r.Time); {
	case !t.mode.byStamps():
		at, ok = t.placeByWall(wall, at, drives)
	case !r.Stamped:
		at, ok = t.grid.now, t.mode == following
	default:
		ok = t.placeByStamp(at, readings, drives)
	}
	if !ok {
		return 0, false
	}
	if drives || t.grid.every > 0 {
		t.grid.advanceTo(at)
	}
	for i := range readings {
		if s := t.sources.bySensor[readings[i].Sensor]; s != nil {
			s.newest = max(s.newest, at)
		}
	}
	return at, true
}

// placeByWall gives a wrongly stamped input its arrival time. A label alone may
// be truly late, so its arrival says nothing, and a wrong stamp loses it.
func (t *Timeline) placeByWall(wall, at int64, drives bool) (int64, bool) {
	if at <= wall+agreement && (at >= wall-longOutage || !drives) {
		if t.mode == confirmed {
			at = min(at, wall) // a clock that runs ahead must not set off steps before the other sensors have spoken
		}
		return at, true
	}
	t.badTimes++
	return wall, drives
}

// placeByStamp reports whether to believe a stamp, for a model that has no
// other clock. One wrong stamp must not move the model's time, so a leap
// counts only when the next stamp agrees with it.
func (t *Timeline) placeByStamp(at int64, readings []sensors.Reading, drives bool) bool {
	g := &t.grid
	near := 2*g.every + agreement // how far a stamp may be from the last one without being doubted
	goesBack := func(r sensors.Reading) bool {
		return t.sources.drives(r) && at < t.sources.bySensor[r.Sensor].newest-near-setBack
	}
	switch {
	case t.mode == awaiting:
		if drives {
			t.on(stamp)
			g.out.Anchor(t.wall, at)
			t.restartAt(at)
		}
		return drives
	case g.every == 0 && !drives:
		return true
	case slices.ContainsFunc(readings, goesBack): // as opposed to trailing other sensors' stamps
		return t.goBack(at)
	case drives:
		t.behind = 0
	}
	if g.every == 0 {
		// Off the grid a leap sets off no steps, so it can be undone instead of doubted.
		t.before = g.now
		return true
	}
	if leaps := at > g.now+near; len(t.leap) > 0 && leaps && at >= t.leap[0].Time-near {
		t.acceptLeap()
	} else if len(t.leap) > 0 && (leaps || drives) {
		t.badTimes++
		t.leap.release()
	}
	if at > g.now+near {
		t.leap.hold(at, readings, &t.sources)
		return false
	}
	return true
}

// goBack reports whether to follow a stamp into the past.
func (t *Timeline) goBack(at int64) bool {
	switch t.behind++; {
	case t.grid.every == 0 && at >= t.before:
		t.badTimes++ // it was the stamp before this one that was wrong
		t.rewindTo(at)
	case t.behind >= backInARow:
		t.restartAt(at)
	default:
		t.badTimes++
		return false
	}
	return true
}

func (t *Timeline) acceptLeap() {
	if readings := t.leap.release(); len(readings) > 0 {
		t.grid.advanceTo(readings[0].Time)
		t.grid.out.Take(readings[0].Time, readings, false)
	}
}

func (t *Timeline) restartAt(at int64) {
	if t.grid.every > 0 {
		t.grid.next = instant.Ceil(at, t.grid.every)
	}
	t.grid.out.Restart(at)
	t.rewindTo(at)
}

func (t *Timeline) rewindTo(at int64) {
	for i := range t.sources.all {
		t.sources.all[i].newest = min(t.sources.all[i].newest, at)
	}
	t.grid.now, t.before, t.behind = at, instant.Forever, 0
	t.leap.release()
	t.grid.out.Rewind(at)
}

// Code saves or loads t.
func (t *Timeline) Code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "clock", Version: 1, Code: func(c *state.Codec) {
			instant.Code(c, &t.grid.next, &t.grid.now, &t.before, &t.wall)
			c.Count((*int)(&t.mode), int(modes)-1)
			c.Bool(&t.stamps)
			c.Count(&t.behind, backInARow)
			c.Int64(&t.badTimes, &t.grid.skipped)
		}},
		state.Section{Name: "sources", Version: 1, Code: t.sources.code},
		state.Section{Name: "leap", Version: 2, Code: func(c *state.Codec) { t.leap.code(c, &t.sources) }},
	)
}
