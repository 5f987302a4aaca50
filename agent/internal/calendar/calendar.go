// Package calendar turns a time into inputs. They follow the local clock, as people
// and timers do, while the step grid does not.
package calendar

import (
	"math"
	"time"
)

// Width returns how many numbers the named inputs take.
func Width(names []string) int { return len(Append(nil, names, 0)) }

// Append appends the named inputs at a time from [Zone.Local].
func Append(dst []float64, names []string, t int64) []float64 {
	if len(names) == 0 {
		return dst
	}
	local := time.Unix(0, t).UTC()
	hour, minute, second := local.Clock()
	day := float64(3600*hour+60*minute+second) / 86400
	for _, name := range names {
		switch name {
		case "time_of_day":
			dst = AppendPhase(dst, day)
		case "time_of_year":
			dst = AppendPhase(dst, (float64(local.YearDay()-1)+day)/365.25)
		case "weekend":
			weekend := 0.0
			if d := local.Weekday(); d == time.Saturday || d == time.Sunday {
				weekend = 1
			}
			dst = append(dst, weekend)
		}
	}
	return dst
}

// AppendPhase appends a point on a circle, so that the end of a cycle meets its start.
func AppendPhase(dst []float64, turns float64) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return append(dst, sin, cos)
}
