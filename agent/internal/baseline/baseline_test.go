package baseline

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestGuessesComeFromTheSevenDaysBefore(t *testing.T) {
	const noon = day / 2
	d := NewDays(int64(time.Hour), 0)
	assert.Equal(t, Guesses{3, 3, 3}, d.Guess(noon, 3))
	for date := range int64(11) {
		d.Add(date*day+noon, float64(date))
		d.Add(date*day, -1)
	}
	assert.Equal(t, Guesses{3, 10, 7}, d.Guess(11*day+noon, 3))
	assert.Equal(t, Guesses{3, 9, 6}, d.Guess(10*day+noon, 3))
}
