package starter

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// writeModels writes two forecasts of the likeliest sensor, a curve if there is a power, and a monitor. It returns the model that will speak first.
func writeModels(out *strings.Builder, chosen []sensor) (first string) {
	target := chosen[0]
	step := quickStep(target.interval())
	first = target.name + "_in_" + step
	var measured []string
	for i, c := range chosen {
		if (i == 0 || c.interest >= quantity && c.isAlive()) && len(measured) < 4 {
			measured = append(measured, quote(c.name))
		}
	}
	fmt.Fprintf(out, `
# A short forecast, to see that all works: its first prediction comes after two steps.
[model.%s]
target = %s
every = %q
horizon = %[3]q

# One to keep. It speaks after three hours, and needs some days to learn the daily rhythm.
[model.%s]
target = %[2]s
inputs = [%[5]s]  # whatever drives it; "@1h" is the value an hour earlier
fill_missing = true  # go on when one of those falls silent
calendar = ["time_of_day"]
every = "15m"
horizon = "3h"
`, key(first), quote(target.name), step, key(target.name+"_in_3h"), strings.Join(append([]string{quote(target.name + "@1h")}, measured[1:min(len(measured), 3)]...), ", "))
	if i := slices.IndexFunc(chosen, func(c sensor) bool { return c.isPower() }); i >= 0 {
		fmt.Fprintf(out, `
# Today's and tomorrow's power, half hour by half hour. day-ahead.md shows how to add the weather forecast.
[model.%s]
target = %s
every = "30m"
horizon = "48h"
curve = true
`, key(chosen[i].name+"_ahead"), quote(chosen[i].name))
	}
	fmt.Fprintf(out, `
# After a day of learning, this raises an alarm when something is off. Best is one monitor for each machine or room.
[monitor.home]
sensors = [%s]
every = "5m"
`, strings.Join(measured, ", "))
	return first
}

// quickStep suits the sensor's pace, but is at most a minute so that nobody waits long.
func quickStep(interval time.Duration) string {
	for _, step := range []time.Duration{time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second} {
		if interval > 0 && interval <= step+step/10 {
			return step.String()
		}
	}
	return "1m"
}
