package scale

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

const (
	sudden     = 5 // times the largest usual move, at which a reading needs a second one to bear it out
	moveGrowth = 3 // the most that one move raises that
	moveMemory = 1 - 1.0/1000
	firstMoves = 10 // before there is a usual one
)

// A Screen keeps lone spikes out of a series of readings, such as the base of a forecast.
// The zero Screen is ready to use.
type Screen struct {
	Guard
	believed    float64 // the reading in force
	move, moves float64 // the largest move, fading, and how many there have been
	spikes      float64 // a fading count of readings that nothing bore out
	doubted     float64
	doubting    bool
}

// Add judges a finite reading. It returns the value to go on from, and the one to learn.
// Spikes that keep coming may be real, so a learner gets its chance to foresee those.
func (s *Screen) Add(x float64) (believed, label float64) {
	if math.IsNaN(x) {
		return x, x
	}
	if x = Bounded(x); s.moves == 0 && !s.doubting {
		s.believed = s.Last() // after state that had a guard alone
	}
	move := math.Abs(x - s.believed)
	leaps := s.beyond(x) || s.moves >= firstMoves && move > sudden*s.move && move > s.deviation
	borneOut := s.doubting && (x > s.believed) == (s.doubted > s.believed) && move > math.Abs(s.doubted-s.believed)/2
	if s.spikes *= strayMemory; s.doubting && !borneOut && s.moves >= firstMoves {
		s.spikes++
	}
	value, verdict := s.Guard.Add(x, true)
	if s.doubting, s.doubted = leaps && !borneOut || verdict == Ignored || verdict == Recurrent, x; !s.doubting {
		s.believe(value)
		s.doubting = value != x // it was believed only in part
		return value, value
	}
	if verdict == Recurrent || s.spikes+1 >= recurring {
		return s.believed, x
	}
	return s.believed, s.believed
}

func (s *Screen) believe(x float64) {
	if move := math.Abs(x - s.believed); move > 0 && s.all.count > 1 {
		if s.moves++; s.moves > firstMoves {
			move = min(move, moveGrowth*s.move)
		}
		s.move = max(moveMemory*s.move, move)
	}
	s.believed = x
}

// Stands says that the last reading has stood for so many of its sensor's usual intervals, as it
// will if the sensor reports only changes. It reports whether that bears it out: the wilder, the longer it takes.
func (s *Screen) Stands(intervals float64) bool {
	distance, room := math.Abs(s.doubted-s.all.mean), max(s.reach(), math.Abs(s.all.mean)/2)
	if s.deviation == 0 {
		room = math.Abs(s.all.mean) / 2
	}
	if !s.doubting || intervals < 2 || room > 0 && distance > absurd*room*intervals || distance > Largest {
		return false
	}
	s.trusted, s.doubting = max(s.trusted, distance), false
	s.Guard.Add(s.doubted, true)
	s.believe(s.doubted)
	return true
}

// Code saves or loads what s knows beyond its Guard.
func (s *Screen) Code(c *state.Codec) {
	c.Float(&s.believed, &s.move, &s.moves, &s.spikes, &s.doubted)
	c.Bool(&s.doubting)
}
