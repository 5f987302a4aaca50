package calendar

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestInputsFollowTheLocalClock(t *testing.T) {
	zone, names := NewZone(time.FixedZone("", 8*3600)), []string{"time_of_day", "time_of_year", "weekend"}
	fridayNight := time.Date(2021, 1, 1, 22, 0, 0, 0, time.UTC).UnixNano()
	assert.InDeltaSlice(t, []float64{1, 0, 0.0215, 0.9998, 1}, Append(nil, names, zone.Local(fridayNight)), 1e-4, "06:00 on Saturday 2 January")
	assert.Equal(t, 5, Width(names))
}
