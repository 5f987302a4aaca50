package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// memory is the number of steps over which the past fades.
const memory = 20000

// moments describe a series.
type moments struct {
	count, mean, variance float64
	last, jitter          float64 // jitter is the mean square of its moves
}

func (m *moments) add(x float64) {
	if m.count == 0 {
		m.last = x
	}
	m.count = min(m.count+1, memory)
	rate, miss, move := 1/m.count, x-m.mean, x-m.last
	m.mean += rate * miss
	m.variance += rate * (miss*(x-m.mean) - m.variance)
	m.jitter, m.last = m.jitter+rate*(move*move-m.jitter), x
}

func (m *moments) deviation() float64 { return math.Sqrt(max(m.variance, 0)) }

// independent returns how many independent values the series is worth. A drift is worth few, however long.
func (m *moments) independent() float64 {
	if m.jitter >= 4*m.variance {
		return m.count
	}
	return m.count * m.jitter / (4 * m.variance)
}

func (m *moments) code(c *state.Codec) { c.Float(&m.count, &m.mean, &m.variance, &m.last, &m.jitter) }

// A lesson is how much has been learnt from.
type lesson struct{ steps, seconds float64 }

func (l *lesson) add(elapsed float64) { l.steps, l.seconds = l.steps+1, l.seconds+elapsed }

// stepsIn returns how many steps come in so many seconds.
func (l *lesson) stepsIn(seconds float64) float64 { return seconds * l.steps / max(l.seconds, 1e-3) }

// delay returns for how many steps a level waits to enter its range. It is short on the first day, when a machine may still be warming up.
func (l *lesson) delay() float64 {
	return min(max(l.steps/100, (l.steps-l.stepsIn(day))/8), l.stepsIn(day/2))
}

// fading returns the share by which a range relaxes at each step. However quick the steps, it lasts half a year.
func (l *lesson) fading() float64 { return 1 / max(memory, l.stepsIn(180*day)) }

func (l *lesson) code(c *state.Codec) { c.Float(&l.steps, &l.seconds) }
