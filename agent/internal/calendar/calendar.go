// Package calendar turns a time into inputs. They follow the local clock, as people
// and timers do, while the step grid does not.
package calendar

import (
	"math"
	"time"
)

// A Calendar gives the inputs that a model's config names.
type Calendar struct {
	names []string
	zone  *time.Location
}

// New returns the calendar of these inputs.
func New(names []string, zone *time.Location) Calendar { return Calendar{names, zone} }

// Width returns how many numbers the inputs take.
func Width(names []string) int {
	c := New(names, time.UTC)
	return len(c.Append(nil, 0))
}

// Append appends the inputs at t.
func (c *Calendar) Append(dst []float64, t int64) []float64 {
	if len(c.names) == 0 {
		return dst
	}
	local := time.Unix(0, t).In(c.zone)
	hour, minute, second := local.Clock()
	day := float64(3600*hour+60*minute+second) / 86400
	for _, name := range c.names {
		switch name {
		case "time_of_day":
			dst = appendPhase(dst, day)
		case "time_of_year":
			dst = appendPhase(dst, (float64(local.YearDay()-1)+day)/365.25)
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

// appendPhase appends a point on a circle, so that the end of a cycle meets its start.
func appendPhase(dst []float64, turns float64) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return append(dst, sin, cos)
}
