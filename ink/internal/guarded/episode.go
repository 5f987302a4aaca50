package guarded

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	surprising   = 5    // times the usual error
	usualLabels  = 200  // over which that is averaged
	firstLabels  = 50   // before which nothing surprises
	sustained    = 16   // surprises that make an episode more than a blip
	calmLabels   = 32   // in a row that end one
	longestFault = 3000 // labels, after which a change is taken to last
	doubtMemory  = 1 - 1.0/10_000
)

// An episode runs from a surprise until the fallback fits again. It decides what becomes of the fallback.
type episode struct {
	usual, labels float64 // the group's mean absolute error, and the labels behind it
	doubt         float64 // a fading count of rollbacks

	open              bool
	before            float64 // the usual error when it opened
	length, surprises float64
	calm, old, live   float64 // labels in a row that the fallback fits, and both sums of squared errors over them
}

// surprised takes the error of a prediction, and reports whether it should open an episode.
func (e *episode) surprised(miss float64) bool {
	miss = math.Abs(miss)
	if e.doubt *= doubtMemory; e.armed() && miss > surprising*e.usual {
		return true
	}
	e.note(miss)
	return false
}

func (e *episode) armed() bool { return !e.open && e.labels >= firstLabels && e.usual > 0 }

func (e *episode) note(miss float64) {
	e.labels++
	e.usual += (miss - e.usual) / min(1+e.labels/4, usualLabels)
}

func (e *episode) begin() {
	*e = episode{usual: e.usual, labels: e.labels, doubt: e.doubt, open: true, before: e.usual}
	e.note(surprising * e.usual)
}

func (e *episode) disturb() { e.surprises, e.calm, e.old, e.live = e.surprises+1, 0, 0, 0 }

// judge takes the errors of the fallback and of the group on one label. It may
// close the episode, and reports whether the group should go back.
func (e *episode) judge(old, live float64) (rollBack bool) {
	if e.length++; e.length > longestFault {
		e.open = false
	}
	if !(math.Abs(old) <= surprising*e.before) {
		e.disturb()
		return false
	}
	e.calm, e.old, e.live = e.calm+1, e.old+old*old, e.live+live*live
	switch {
	case e.surprises < sustained:
		e.open = e.open && e.calm < sustained
	case e.calm < calmLabels:
	case e.old > 4*e.live: // a stuck sensor is right now and then
		e.disturb()
	case 4*e.surprises < e.length: // heavy tails, and no fault
		e.open = false
	default:
		// What keeps coming back is real and worth learning, so each rollback needs a clearer case.
		if e.open, rollBack = false, e.live > e.old*math.Pow(4, min(e.doubt, 3)); rollBack {
			e.usual, e.doubt = e.before, e.doubt+1
		}
	}
	return rollBack
}

func (e *episode) code(c *state.Codec) {
	c.Bool(&e.open)
	c.Float(&e.usual, &e.labels, &e.doubt, &e.before, &e.length, &e.surprises, &e.calm, &e.old, &e.live)
}
