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

func TestAFirstSunriseDoesNotSetTheScaleForMonths(t *testing.T) {
	var b Band
	note := func(slow, size float64) float64 {
		c := b.Expect(slow, 12, 0, 0, 0)
		b.NoteError(&c, size)
		return c.scale
	}
	note(0.01, 500)
	for range 500 {
		note(500, 500)
	}
	assert.InDelta(t, 500, note(500, 500), 100)
}
