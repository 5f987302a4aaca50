package timeline

import (
	"time"

	"github.com/inkling-edge/inkling/agent/internal/instant"
)

// The steps of a gap are made up for only so far. Live, they would be a
// burst of old news. In a recording they are what the agent would have
// published, unless the gap is so long that it must have been off.
const (
	LiveCatchUp     = 16
	recordedCatchUp = 10_000
	longOutage      = int64(30 * 24 * time.Hour)
)

// A grid is a model's believed time, and the steps that fall due as it passes.
type grid struct {
	out   Listener
	every int64 // 0 for no steps
	live  bool

	now     int64 // all that was due before this has been done
	next    int64 // the time of the next step
	skipped int64 // steps that time leapt over
}

// advanceTo makes, in order, the steps before t.
func (g *grid) advanceTo(t int64) {
	for g.every > 0 && g.next < t {
		step := g.next
		g.next += g.every
		g.out.Pass(step)
		if g.out.Tick(step); g.tooFar(t) {
			g.skipTo(t)
		}
	}
	g.now = max(g.now, t)
	g.out.Pass(t)
}

// tooFar reports whether the steps before t are too many to make up for.
func (g *grid) tooFar(t int64) bool {
	gap := t - g.next
	steps := gap / g.every
	return steps > recordedCatchUp || steps > LiveCatchUp && (g.live || gap > longOutage)
}

// skipTo passes over the steps before t.
func (g *grid) skipTo(t int64) {
	next := instant.Ceil(t, g.every)
	if steps := (next - g.next) / g.every; steps > 0 {
		g.next = next
		g.skipped += steps
		g.out.Skip(steps)
	}
}
