package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A grain is how finely a sensor's readings move, and for how long they repeat.
type grain struct {
	last, run       float64 // the last reading, and how often it has been repeated
	readings, moves float64
	resolution      float64 // the smallest move, or 0 before any

	// Many a sensor has one value at which it rests, so the longest run is kept apart from the longest at any other value.
	rest, atRest, elsewhere float64
}

// follow takes a reading without learning from it.
func (g *grain) follow(x float64) {
	if g.run++; x != g.last {
		g.last, g.run = x, 0
	}
}

func (g *grain) learn(x, fading float64) {
	if move := math.Abs(x - g.last); move > 0 && g.readings > 0 {
		if g.moves++; move < g.resolution || g.resolution == 0 {
			g.resolution = move
		}
		g.endRun()
	}
	g.readings++
	g.atRest, g.elsewhere = g.atRest*(1-fading), g.elsewhere*(1-fading)
	g.follow(x)
}

func (g *grain) endRun() {
	switch {
	case g.last == g.rest:
		g.atRest = max(g.atRest, g.run)
	case g.run > g.atRest:
		g.rest, g.atRest, g.elsewhere = g.last, g.run, g.atRest
	default:
		g.elsewhere = max(g.elsewhere, g.run)
	}
}

// stuck returns the present run over the longest that is plausible. A reading of zero is not stuck, but off.
func (g *grain) stuck() float64 {
	const fewestMoves, chance = 100, 1e-9
	if g.run == 0 || g.last == 0 || g.moves < fewestMoves {
		return 0
	}
	longest := g.elsewhere
	if g.last == g.rest {
		longest = g.atRest
	}
	return g.run / max(2*longest+4, math.Log(chance)/math.Log1p(-g.moves/g.readings))
}

func (g *grain) code(c *state.Codec) {
	c.Float(&g.last, &g.run, &g.readings, &g.moves, &g.resolution, &g.rest, &g.atRest, &g.elsewhere)
}
