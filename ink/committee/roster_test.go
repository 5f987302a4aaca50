package committee

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/ink"
)

// The smooth second member is useless for the stream, until its relation becomes a line.
func TestAMemberWithoutWeightRestsAndEarnsItsWayBack(t *testing.T) {
	const change = patience + 1000
	options := Options{Budget: 32, Learners: []Learner{{Bandwidth: 0.7, Ridge: 0.1}, {Bandwidth: 50, Ridge: 1, Window: 2000}}}
	s := newStream(t, 3, options, func(step int, s *sample) {
		if step >= change {
			s.relabel(-s.x[0])
		}
	})
	turns := 0
	s.after = func(s *sample) {
		if s.confidence[1] > 0 {
			turns++
		}
	}
	takenOf := func(steps int) int {
		turns = 0
		s.run(steps)
		return turns
	}
	s.run(1)
	assert.Equal(t, patience, takenOf(patience))
	s.run(change - 10*restTurn - s.step)
	assert.Equal(t, 10, takenOf(10*restTurn))
	s.run(1000)
	assert.Equal(t, 100, takenOf(100))
	assert.Greater(t, s.finisher.blend.weights[1], 0.5)
}

func TestARestartAmongRestingMembersChangesNothing(t *testing.T) {
	options := Options{Budget: 32, Learners: []Learner{{Bandwidth: 0.7, Ridge: 0.1, Eviction: ink.ByError}, {Bandwidth: 50, Ridge: 1, Window: 2000}}}
	whole, stopped := newStream(t, 3, options, nil), newStream(t, 3, options, nil)
	whole.run(2 * patience)
	stopped.run(2 * patience)
	require.Greater(t, whole.finisher.roster.idle[1], float64(patience))
	for range 20 {
		stopped = stopped.reload(options)
		require.Equal(t, whole.run(37), stopped.run(37))
	}
	assert.Equal(t, whole.group.Members[1].EffectiveDimension(), stopped.group.Members[1].EffectiveDimension())
}
