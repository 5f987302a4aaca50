package guarded

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAStuckSensorThatIsNearlyRightForAWhileDoesNotEndItsEpisode(t *testing.T) {
	e := episode{usual: 1, labels: firstLabels}
	e.begin()
	judge := func(labels int, old, live float64) (rolledBack bool) {
		for range labels {
			rolledBack = e.judge(old, live) || rolledBack
		}
		return rolledBack
	}
	assert.False(t, judge(100, 30, 0))
	assert.False(t, judge(calmLabels, 3, 0))
	assert.True(t, e.open)
	assert.True(t, judge(calmLabels, 1, 30))
}
