package report

import (
	"math"
	"strconv"
	"time"
)

// maxTicks is how many labels fit side by side on a phone.
const maxTicks = 5

type axis struct {
	low, high float64
	ticks     []tick
}

type tick struct {
	value float64
	label string
}

// share returns where x lies on the axis, from 0 to 1. Values beyond it go to its ends.
func (a axis) share(x float64) float64 { return min(max((x-a.low)/(a.high-a.low), 0), 1) }

// valueAxis spans low to high, with a little margin and round ticks.
func valueAxis(low, high float64) axis {
	const largest = 1e300
	low, high = min(max(low, -largest), largest), min(max(high, -largest), largest)
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case low > high || size < 1/largest: // nothing to show, or only zeros
		low, high = 0, 1
	case high-low < 1e-9*size: // constant, but for rounding
		low, high = low-size/10, high+size/10
	}
	margin := (high - low) / 25
	a := axis{low: low - margin, high: high + margin}
	rough := (a.high - a.low) / maxTicks
	exponent := math.Floor(math.Log10(rough))
	step := math.Pow(10, exponent)
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	digits := int(math.Floor(math.Log10(max(math.Abs(a.low), math.Abs(a.high)))) - exponent + 1)
	for n := math.Ceil(a.low / step); n*step <= a.high; n++ {
		label := "0"
		if n != 0 {
			label = strconv.FormatFloat(n*step, 'g', max(digits, 6), 64)
		}
		a.ticks = append(a.ticks, tick{n * step, label})
	}
	return a
}

// timeAxis spans Unix seconds, with ticks on round local times.
func timeAxis(low, high float64, zone *time.Location) axis {
	if high-low < 2 {
		low, high = low-1, high+1
	}
	a := axis{low: low, high: high}
	start := time.Unix(int64(low), 0).In(zone)
	seconds, months, layout := timeStep((high - low) / maxTicks)
	for n := 0; ; n++ {
		t := time.Date(start.Year(), start.Month(), start.Day(), 0, 0, n*seconds, 0, zone)
		if months > 0 {
			t = time.Date(start.Year(), time.Month(1+n*months), 1, 0, 0, 0, 0, zone)
		}
		at := float64(t.Unix())
		switch {
		case at > high:
			return a
		case at < low:
		case months == 0 && t.Hour()+t.Minute()+t.Second() == 0:
			a.ticks = append(a.ticks, tick{at, t.Format("2 Jan")})
		default:
			a.ticks = append(a.ticks, tick{at, t.Format(layout)})
		}
	}
}

// timeStep returns the first round step of at least rough seconds, as either seconds or months.
func timeStep(rough float64) (seconds, months int, layout string) {
	const minute, hour, day = 60, 3600, 86400
	for _, seconds := range []int{1, 2, 5, 15, 30, minute, 2 * minute, 5 * minute, 15 * minute, 30 * minute,
		hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 4 * day, 7 * day, 14 * day} {
		switch {
		case float64(seconds) < rough:
		case seconds < minute:
			return seconds, 0, "15:04:05"
		default:
			return seconds, 0, "15:04"
		}
	}
	for _, months := range []int{1, 2, 3, 6} {
		if float64(months*30*day) >= rough {
			return 0, months, "Jan 2006"
		}
	}
	return 0, 12 * int(math.Ceil(rough/(365*day))), "2006"
}
