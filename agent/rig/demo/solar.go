package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// A solarChart keeps the curve that was made at the start of the last day.
type solarChart struct {
	Time                 time.Time
	Values, Lower, Upper []float64
	Ready                bool
}

func (c *solarChart) take(payload []byte) error {
	var next solarChart
	err := json.Unmarshal(payload, &next)
	if next.Time.Equal(start.Add(span - day)) {
		*c = next
	}
	return err
}

// draw shows its hours of daylight beside what the roof then gave.
func (c *solarChart) draw(out io.Writer, states []house) error {
	const columns, wattsEach = 50, 90
	if !c.Ready {
		return errors.New("there was no solar curve for the last day")
	}
	column := func(watts float64) int { return min(max(int(watts/wattsEach+0.5), 0), columns-1) }
	fmt.Fprint(out, "\nThe last day's solar power (W), as forecast at midnight.\ntime   said  happened  o said  - 90% interval  # happened\n")
	for i := 5; i < 18; i++ {
		h := stateAt(states, c.Time.Add(time.Duration(i+1)*time.Hour))
		bar := slices.Repeat([]byte{' '}, columns)
		for j := column(c.Lower[i]); j <= column(c.Upper[i]); j++ {
			bar[j] = '-'
		}
		bar[column(c.Values[i])] = 'o'
		bar[column(h.solar())] = '#'
		fmt.Fprintf(out, "%s %5.0f %9.0f  %s\n", h.now.Format("15:04"), c.Values[i], h.solar(), strings.TrimRight(string(bar), " "))
	}
	return nil
}
