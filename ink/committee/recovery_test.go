package committee

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// small keeps the many streams below quick.
var small = Options{Budget: 64}

func TestItDoesNotDecayWithAge(t *testing.T) {
	long(t)
	s := newStream(t, 3, Options{}, nil)
	young, old := s.errorBetween(10_000, 20_000), s.errorBetween(345_000, 355_000)
	t.Logf("error near 15,000 samples: %.4f; near 350,000: %.4f", young, old)
	assert.LessOrEqual(t, old, min(0.07, 1.1*young))
	assert.Zero(t, s.Summary().Repairs)
}

// glitches are the ways in which one sample can be wild.
var glitches = map[string]func(*sample){
	"label": func(s *sample) { s.y = 65535 },
	"input": func(s *sample) { s.x[0] = 65535 },
}

func TestOneWildValueIsSoonLivedDown(t *testing.T) {
	long(t)
	for _, c := range []struct {
		at, later int
		ratio     float64
	}{{2000, 500, 1.3}, {0, 5000, 1.5}, {1, 5000, 1.5}, {2, 5000, 1.5}, {10, 5000, 1.5}} {
		start := c.at + c.later
		clean := newStream(t, 3, small, nil).errorBetween(start, start+1000)
		for name, spoil := range glitches {
			s := newStream(t, 3, small, func(step int, s *sample) {
				if step == c.at {
					spoil(s)
				}
			})
			if c.at > 0 {
				s.after = func(s *sample) { assert.False(t, math.Abs(s.Value) > 10, "%s at %d was published", name, c.at) }
			}
			assert.Less(t, s.errorBetween(start, start+1000), c.ratio*clean, "%s at %d", name, c.at)
		}
	}
}

func TestAWildValueInAConstantStretchIsLivedDown(t *testing.T) {
	long(t)
	for _, at := range []int{500, 999} {
		errorWith := func(spoil func(*sample)) float64 {
			s := newStream(t, 3, small, func(step int, s *sample) {
				if step < 1000 {
					clear(s.x)
					s.truth, s.y = 0, 0
				}
				if step == at {
					spoil(s)
				}
			})
			s.after = func(s *sample) { assert.False(t, math.Abs(s.Value) > 50) }
			return s.errorBetween(at+5000, at+6000)
		}
		clean := errorWith(func(*sample) {})
		for name, spoil := range glitches {
			assert.Less(t, errorWith(spoil), 1.5*clean, "%s at %d", name, at)
		}
	}
}

func TestItRecoversFromAChangeOfRegime(t *testing.T) {
	long(t)
	const change = 4000
	before := func(tamper func(*sample)) func(int, *sample) {
		return func(step int, s *sample) {
			if step < change {
				tamper(s)
			}
		}
	}
	after := func(tamper func(*sample)) func(int, *sample) {
		return func(step int, s *sample) {
			if step >= change {
				tamper(s)
			}
		}
	}
	for name, tamper := range map[string]func(int, *sample){
		"an input starts to move":   before(func(s *sample) { s.x[0] = 0.5; s.relabel(truth(s.x)) }),
		"the target starts to move": before(func(s *sample) { s.truth, s.y = 2, 2 }),
		"the level shifts":          after(func(s *sample) { s.relabel(s.truth + 5) }),
		"the level shifts far":      after(func(s *sample) { s.relabel(s.truth + 1000) }),
		"the relation changes sign": after(func(s *sample) { s.relabel(-s.truth) }),
		"an input jumps":            after(func(s *sample) { s.x[0] += 20 }),
	} {
		s := newStream(t, 3, Options{}, tamper)
		err := s.errorBetween(change+3000, change+4000)
		t.Logf("%s: %.3f", name, err)
		assert.Less(t, err, 0.2, name) // the function itself varies by 0.87
		assert.InDelta(t, 0.9, s.Summary().Coverage, 0.03, name)
	}
}

func TestRareSpikesAreLearntOnlyIfTheInputsExplainThem(t *testing.T) {
	long(t)
	for _, explained := range []bool{true, false} {
		s := newStream(t, 4, small, func(step int, s *sample) {
			if s.x[3] = 0; step%97 == 50 && explained {
				s.x[3] = 1
				s.relabel(s.truth + 2000)
			} else if step%97 == 50 {
				s.y = 65535
			}
		})
		limit := map[bool]float64{true: 20, false: 0.5}[explained] // to miss the spikes would cost 200
		assert.Less(t, s.errorBetween(5000, 6000), limit, "explained: %v", explained)
	}
}

func TestTheSizeOfInputsAndLabelsDoesNotMatter(t *testing.T) {
	long(t)
	want := newStream(t, 3, small, nil).errorBetween(1000, 2000)
	// About 1e-9 and 1e12. Powers of two round alike, so nothing at all may differ.
	for _, size := range []float64{0x1p-30, 0x1p40} {
		s := newStream(t, 3, small, func(_ int, s *sample) {
			s.x[0], s.x[1], s.truth, s.y = size*s.x[0], s.x[1]/size, size*s.truth, size*s.y
		})
		assert.InEpsilon(t, want, s.errorBetween(1000, 2000)/size, 1e-9, "size %g", size)
	}
}

func TestAFewDistinctInputsAreLearntExactly(t *testing.T) {
	long(t)
	s := newStream(t, 3, Options{}, func(_ int, s *sample) {
		s.x[0], s.x[1], s.x[2] = math.Copysign(1, s.x[0]), math.Copysign(1, s.x[1]), 1
		s.relabel(truth(s.x))
	})
	assert.Less(t, s.errorBetween(4000, 5000), 0.02)
}

func TestWhenLabelsStopTheLastOnesAreLetGo(t *testing.T) {
	long(t)
	wander, covered := 0.0, 0.0
	s := newStream(t, 3, small, nil)
	s.tamper = func(step int, next *sample) {
		// What the inputs miss wanders slowly, so the last label says much about the next.
		wander = 0.9*wander + 0.2*s.random.NormFloat64()
		if step == 2999 {
			wander = 2
		}
		if next.y += wander; step >= 3000 {
			next.y = math.NaN()
		}
	}
	s.run(3100)
	s.after = func(p *sample) {
		if math.Abs(p.truth+wander+noise*s.random.NormFloat64()-p.Value) <= p.HalfWidth {
			covered++
		}
	}
	assert.Less(t, s.run(2000), 0.4)
	assert.InDelta(t, 0.9, covered/2000, 0.08)
}
