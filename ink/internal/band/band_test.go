package band

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStepsThatCannotMissLeaveTheFactorsAlone(t *testing.T) {
	var b Band
	night, day := Conditions{scale: 0.01}, Conditions{hour: 12, bin: 5, scale: 2}
	night.signs[0], day.signs[0] = 1, 1
	for range 100 {
		b.Track(&night, [2]bool{}, [2]bool{}, 0.9, 0)
	}
	assert.Equal(t, 2.0, b.Width(&day, 1))
	b.Track(&day, [2]bool{false, true}, [2]bool{}, 0.9, 0)
	assert.Greater(t, b.Width(&day, 1), 2.0)
	assert.Less(t, b.Width(&day, 0), 2.0)
}
