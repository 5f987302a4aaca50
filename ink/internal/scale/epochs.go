package scale

import "math"

const (
	firstEpoch   = 4   // changes of value in the first epoch
	longestEpoch = 1e9 // and in any
)

// epochs cut a signal's life into stretches that double in length. Some wild values
// cannot be told at the time, such as the very first, but a later epoch shows them up.
type epochs struct {
	current    moments
	moves, end float64 // changes of value in this epoch, and how many end it
	restarts   float64
}

// add returns the moments of the epoch that x ends, if it ends one.
func (e *epochs) add(x float64, moved bool) (ended moments) {
	if e.current.add(x); moved {
		e.moves++
	}
	if e.moves >= e.end && e.moves >= firstEpoch {
		ended, e.current, e.end, e.moves = e.current, moments{}, min(2*e.moves, longestEpoch), 0
	}
	return ended
}

// restart lets an excursion that swamped the moments be dropped soon if it does not
// last. Each restart begins with longer epochs, so that a signal which really is
// calm for long and then violent stops being second-guessed.
func (e *epochs) restart() {
	e.restarts++
	e.current, e.moves, e.end = moments{}, 0, min(firstEpoch*math.Pow(8, e.restarts), longestEpoch)
}
