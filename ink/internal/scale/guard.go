package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	// Largest is the greatest magnitude taken as a number: fourth powers must not overflow.
	Largest = 1e60

	plausible   = 8  // deviations from the mean that are taken as they come
	absurd      = 4  // times the plausible distance beyond which a value is ignored
	escalation  = 2  // growth of the plausible distance with each value that confirms an excursion
	longestHold = 64 // repeats of an absurd value that are ignored
	strayMemory = 1 - 1.0/2000
	recurring   = 2.5 // recent excursions, this one included, that make a habit
	warmUp      = 20  // samples by which the deviation is worth half its word
	settled     = 200 // values in a row, far from home, that show a signal to have moved
	inflated    = 30  // times an epoch's deviation beyond which older moments are dropped
)

// Bounded limits x to ±Largest.
func Bounded(x float64) float64 {
	if math.Abs(x) > Largest {
		return math.Copysign(Largest, x)
	}
	return x
}

// A Verdict is what a Guard made of a value.
type Verdict int

const (
	// Taken means that the value was believed, perhaps only as far as is plausible.
	Taken Verdict = iota
	// Ignored means that the value is a glitch, and the one before stands in for it.
	Ignored
	// Recurrent means that the value is absurd, but that such values keep coming.
	// They may be real events, so it is clipped and not ignored. It stays out of the moments.
	Recurrent
	// Shifted means that the value was taken, and that it shows earlier ones to
	// have been wild, or to belong to a level that the signal has left.
	Shifted
)

// A Guard keeps the mean and deviation of one signal, and tells its glitches from its moves.
//
// An absurd value is ignored, but an excursion that goes on is believed a little
// more with each value, and an epoch far calmer than the whole replaces it.
//
// The zero Guard is ready to use.
type Guard struct {
	phase         phase
	all           moments
	deviation     float64 // of all, kept because every sample needs it
	epochs        epochs
	last, lastRaw float64 // the value last taken, and the one last added
	trusted       float64 // the furthest that a confirmed excursion went from the mean
	run           float64 // values in a row that were out of reach
	strays        float64 // a fading count of excursions that began absurdly
	trip          trip
}

// A trip is what a signal has done since it left its level.
type trip struct {
	home, calm  float64 // the mean and deviation before
	values      moments
	relocations float64 // trips that never came back
}

// Mean returns the mean of the values taken.
func (g *Guard) Mean() float64 { return g.all.mean }

// Deviation returns their standard deviation.
func (g *Guard) Deviation() float64 { return g.deviation }

// Last returns the value last taken.
func (g *Guard) Last() float64 { return g.last }

// Spiky reports whether absurd values keep coming.
func (g *Guard) Spiky() bool { return g.strays >= recurring }

// Expect is told, before x is added, what a model expected of it. Glitches
// cannot be foreseen, so a recurrent spike that was is real, and is let in.
func (g *Guard) Expect(x, expected float64) {
	if !g.Spiky() {
		return
	}
	reach, distance := g.reach(), Bounded(x)-g.all.mean
	if math.Abs(distance) > reach && (expected-g.all.mean)*math.Copysign(1, distance) > reach/2 {
		g.trusted = math.Abs(distance) * escalation
	}
}

// Absurd reports whether x lies so far out that it would be ignored, were it added.
func (g *Guard) Absurd(x float64) bool {
	return g.deviation > 0 && math.Abs(x-g.all.mean) > absurd*g.reach()
}

// Repeats reports whether x equals the value last added.
func (g *Guard) Repeats(x float64) bool { return x == g.lastRaw }

// Add judges a finite value, and returns what to use in its place.
// Only a value that confirms can widen what is plausible beyond the usual
// deviations. An excursion that is not confirmed is ignored at first, and then clipped.
func (g *Guard) Add(x float64, confirms bool) (float64, Verdict) {
	g.lastRaw = x
	if g.strays > 1e-3 {
		g.strays *= strayMemory
	}
	if x = Bounded(x); g.phase.away() && g.travel(x) {
		g.last = x
		return x, Shifted
	}
	if g.beyond(x) {
		return g.addBeyond(x, confirms)
	}
	if g.phase == tentative && x == g.all.mean && g.all.count >= warmUp && g.strays+1 < recurring {
		g.on(lapsed)
		g.trusted = 0
	}
	g.on(within)
	g.run = 0
	return x, g.take(x)
}

func (g *Guard) beyond(x float64) bool {
	distance := math.Abs(x - g.all.mean)
	return distance > plausible*g.deviation && distance > g.reach() && g.all.count > 0
}

func (g *Guard) on(e event) { g.phase = g.phase.after(e) }

func (g *Guard) addBeyond(x float64, confirms bool) (float64, Verdict) {
	distance, reach, was := math.Abs(x-g.all.mean), g.reach(), g.phase
	switch g.on(beyond); was {
	case constant:
		if g.trusted = plausible * distance; g.all.count >= warmUp {
			g.strays++
		}
		return g.last, Ignored
	case steady:
		g.trip.home, g.trip.calm = g.all.mean, g.deviation
		g.trip.values.add(x)
	}
	if g.run++; g.run > 1 && confirms {
		reach = min(distance, escalation*reach)
		g.trusted = reach
	}
	if distance > reach {
		x = g.all.mean + math.Copysign(reach, x-g.all.mean)
	}
	if distance > absurd*reach && (confirms || g.run <= longestHold) {
		if g.run == 1 {
			g.strays++
		}
		if g.Spiky() {
			return x, Recurrent
		}
		return g.last, Ignored
	}
	before := g.deviation
	verdict := g.take(x)
	if swamped := inflated * g.trip.calm; g.phase.away() && before <= swamped && g.deviation > swamped {
		g.epochs.restart()
	}
	return x, verdict
}

// travel follows a signal that is away, and reports whether it has settled there. The old
// moments are then dropped, or the distance moved would pass for its deviation for good.
func (g *Guard) travel(x float64) (relocated bool) {
	t := &g.trip
	if math.Abs(x-t.home) > plausible*t.calm {
		if t.values.add(x); t.values.count < settled*math.Pow(4, t.relocations) || t.values.deviation() == 0 {
			return false
		}
		g.replace(t.values)
		g.epochs.current, relocated = moments{}, true
		t.relocations++
	}
	g.on(home)
	t.values = moments{}
	return relocated
}

// reach is how far from the mean a value is plausible.
func (g *Guard) reach() float64 {
	doubt := 1 + warmUp/max(g.all.count, 1)
	return max(plausible*doubt*g.deviation, g.trusted, rounding*math.Abs(g.all.mean))
}

func (g *Guard) take(x float64) Verdict {
	epoch := g.epochs.add(x, x != g.last)
	g.last = x
	g.all.add(x)
	if g.deviation = g.all.deviation(); g.phase <= tentative && g.deviation > 0 {
		g.on(varied)
		g.trusted = math.Abs(x - g.all.mean) // the move that set the scale may have been wild
	}
	if epoch.count == 0 {
		return Taken
	}
	if d := epoch.deviation(); d == 0 || g.deviation < inflated*d {
		return Taken
	}
	g.replace(epoch)
	return Shifted
}

func (g *Guard) replace(m moments) { g.all, g.deviation, g.trusted = m, m.deviation(), 0 }

// Code saves or loads g. The phase follows from the rest.
func (g *Guard) Code(c *state.Codec) {
	e, t := &g.epochs, &g.trip
	g.all.code(c)
	e.current.code(c)
	t.values.code(c)
	c.Float(&g.last, &g.lastRaw, &g.trusted, &g.run, &g.strays, &t.home, &t.calm, &e.moves, &e.end, &e.restarts, &t.relocations)
	switch g.deviation = g.all.deviation(); {
	case !c.Loading():
	case t.values.count > 0 && g.run > 0:
		g.phase = excursion
	case t.values.count > 0:
		g.phase = displaced
	case g.deviation > 0:
		g.phase = steady
	case g.trusted > 0:
		g.phase = tentative
	default:
		g.phase = constant
	}
}
