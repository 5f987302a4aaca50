package frames

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/inkling-edge/inkling/sensors"
)

const hour = int64(time.Hour)

func TestOneSilenceIsNoHabitAndADeadBatteryDoesNotStretchOne(t *testing.T) {
	var h habit
	h.note(10*hour, hour, false)
	assert.Zero(t, h.allowed())
	h.note(10*hour, hour, false)
	assert.Equal(t, 30*hour, h.allowed())
	h.note(100*hour, hour, false)
	assert.Equal(t, 90*hour, h.allowed())
}

// averaged returns an averager with steps of 10, and the means that it closes.
func averaged(period float64) (*averager, *[]float64) {
	means := new([]float64)
	return &averager{every: 10, period: period, most: 10, closed: func(h held) { *means = append(*means, h.value) }}, means
}

func TestAMeanNeedsHalfOfItsStep(t *testing.T) {
	a, means := averaged(0)
	a.add(6, held{value: 2})
	a.add(16, nothing)
	a.add(20, held{value: 2})
	assert.Equal(t, 2.0, (*means)[0])
	assert.True(t, math.IsNaN((*means)[1]))
}

func TestAMeanOfDirectionsGoesTheShortWay(t *testing.T) {
	a, means := averaged(360)
	a.add(5, held{value: 20})
	a.add(10, held{value: 350})
	assert.Equal(t, []float64{5}, *means)
}

func TestARiseForStepsThatAreClosedGoesToTheNext(t *testing.T) {
	var m meter
	a, means := averaged(0)
	a.add(10, held{})
	m.take(sensors.Reading{Time: 9, Span: 9, Rise: 3e-8}, a, new(habit), 0, false, true)
	m.take(sensors.Reading{Time: 20, Span: 11, Rise: 1e-8}, a, new(habit), 9, false, true)
	assert.InDeltaSlice(t, []float64{0, 4}, *means, 1e-9)
}
