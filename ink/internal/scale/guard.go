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
	firstEpoch  = 4   // changes of value in the first epoch
	inflated    = 30  // times an epoch's deviation beyond which older moments are disowned
	longest     = 1e9 // changes of value in an epoch, at most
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
	// Disowned means that the value was taken, and that it shows earlier ones to
	// have been wild, or to belong to a level that the signal has left.
	Disowned
)

// A Guard keeps the mean and deviation of one signal, and tells its glitches from its moves.
//
// An absurd value is ignored, but an excursion that goes on is believed a little
// more with each value. Some wild values cannot be told at the time, such as the
// very first, so life is cut into epochs that double in length, and an epoch
// far calmer than the whole replaces it.
//
// The zero Guard is ready to use.
type Guard struct {
	all, epoch moments
	deviation  float64 // of all, kept because every sample needs it
	last       float64 // the value last taken
	lastRaw    float64
	trusted    float64 // the furthest that a confirmed excursion went from the mean
	excursion  float64 // values in a row that were not plausible
	strays     float64 // a fading count of excursions that began absurdly
	home, calm float64 // the mean and deviation before the excursion
	away       moments // of the values since, while none has come back

	moves, epochEnd       float64 // changes of value in this epoch, and how many end it
	restarts, relocations float64 // times that the moments were swamped, and left behind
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
	if x = Bounded(x); g.away.count > 0 && g.hasMoved(x) {
		g.last = x
		return x, Disowned
	}
	distance := math.Abs(x - g.all.mean)
	if distance <= plausible*g.deviation || distance <= g.reach() || g.all.count == 0 {
		if distance == 0 && g.deviation == 0 && g.all.count >= warmUp && g.strays+1 < recurring {
			g.trusted = 0 // the move that set it did not last
		}
		g.excursion = 0
		return x, g.take(x)
	}
	return g.addImplausible(x, confirms)
}

func (g *Guard) addImplausible(x float64, confirms bool) (float64, Verdict) {
	distance, reach := math.Abs(x-g.all.mean), g.reach()
	if g.deviation == 0 && g.trusted == 0 {
		// A constant signal gives no scale. Its first move sets one for judging the next.
		if g.trusted = plausible * distance; g.all.count >= warmUp {
			g.strays++
		}
		return g.last, Ignored
	}
	if g.excursion++; g.excursion == 1 && g.away.count == 0 && g.deviation > 0 {
		g.home, g.calm = g.all.mean, g.deviation
		g.away.add(x)
	}
	if g.excursion > 1 && confirms {
		reach = min(distance, escalation*reach)
		g.trusted = reach
	}
	if distance > reach {
		x = g.all.mean + math.Copysign(reach, x-g.all.mean)
	}
	if distance > absurd*reach && (confirms || g.excursion <= longestHold) {
		if g.excursion == 1 {
			g.strays++
		}
		if g.Spiky() {
			return x, Recurrent
		}
		return g.last, Ignored
	}
	before := g.deviation
	verdict := g.take(x)
	if g.away.count > 0 && before <= inflated*g.calm && g.deviation > inflated*g.calm {
		g.restartEpochs()
	}
	return x, verdict
}

// hasMoved drops the old moments once a signal has settled somewhere else.
// The distance moved would otherwise pass for its deviation, and blur it for good.
func (g *Guard) hasMoved(x float64) bool {
	if math.Abs(x-g.home) <= plausible*g.calm {
		g.away = moments{}
		return false
	}
	if g.away.add(x); g.away.count < settled*math.Pow(4, g.relocations) || g.away.deviation() == 0 {
		return false
	}
	g.replace(g.away)
	g.away, g.epoch = moments{}, moments{}
	g.relocations++
	return true
}

// reach is how far from the mean a value is plausible.
func (g *Guard) reach() float64 {
	doubt := 1 + warmUp/max(g.all.count, 1)
	return max(plausible*doubt*g.deviation, g.trusted, rounding*math.Abs(g.all.mean))
}

func (g *Guard) take(x float64) Verdict {
	if x != g.last {
		g.moves++
	}
	g.last = x
	wasConstant := g.deviation == 0
	g.all.add(x)
	g.epoch.add(x)
	if g.deviation = g.all.deviation(); wasConstant && g.deviation > 0 {
		g.trusted = math.Abs(x - g.all.mean) // the move that set the scale may have been wild
	}
	if g.moves < g.epochEnd || g.moves < firstEpoch {
		return Taken
	}
	epoch := g.epoch
	g.epoch, g.epochEnd, g.moves = moments{}, min(2*g.moves, longest), 0
	if d := epoch.deviation(); d == 0 || g.deviation < inflated*d {
		return Taken
	}
	g.replace(epoch)
	return Disowned
}

func (g *Guard) replace(m moments) { g.all, g.deviation, g.trusted = m, m.deviation(), 0 }

// restartEpochs lets an excursion that swamped the moments be disowned soon if it
// does not last. Each restart begins with longer epochs, so that a signal which
// really is calm for long and then violent stops being second-guessed.
func (g *Guard) restartEpochs() {
	g.restarts++
	g.epoch, g.moves = moments{}, 0
	g.epochEnd = min(firstEpoch*math.Pow(8, g.restarts), longest)
}

// Code saves or loads g.
func (g *Guard) Code(c *state.Codec) {
	g.all.code(c)
	g.epoch.code(c)
	g.away.code(c)
	c.Float(&g.last, &g.lastRaw, &g.trusted, &g.excursion, &g.strays, &g.home, &g.calm, &g.moves, &g.epochEnd, &g.restarts, &g.relocations)
	g.deviation = g.all.deviation()
}
