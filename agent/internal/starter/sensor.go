package starter

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/homeassistant"
)

const maxSensors = 24

// A sensor is a field that has been given a name and a table.
type sensor struct {
	*field
	name, table string
}

// chooseSensors takes the best fields that a config can express. Housekeeping is the last resort.
func chooseSensors(ranked []*field) []sensor {
	// Many thermometers must not crowd out the power, which gets the curve.
	if i := slices.IndexFunc(ranked, (*field).isPower); i >= maxSensors/2 {
		ranked = slices.Concat(ranked[:maxSensors/2], ranked[i:i+1], ranked[maxSensors/2:i], ranked[i+1:])
	}
	var chosen []sensor
	for _, f := range ranked {
		if len(chosen) == maxSensors || f.interest == housekeeping && len(chosen) > 0 && chosen[0].interest > housekeeping {
			break
		}
		name := nameOf(f)
		for n := 2; slices.ContainsFunc(chosen, func(c sensor) bool { return c.name == name }); n++ {
			name = fmt.Sprintf("%s_%d", nameOf(f), n)
		}
		table := "[sensor." + key(name) + "]\n" + f.source() + f.treatment()
		// Text that is not UTF-8 does not survive the trip through TOML.
		c, err := config.Parse(name, []byte(table))
		if err == nil && c.Sensors[0].Topic == f.topic && c.Sensors[0].Field == f.Path && maps.Equal(c.Sensors[0].Match, f.Match) {
			chosen = append(chosen, sensor{f, name, table})
		}
	}
	return chosen
}

// source returns the keys that find a field.
func (f *field) source() string {
	keys := assignment("topic", f.topic) + assignment("field", f.Path)
	if f.Format != "auto" {
		keys += assignment("format", f.Format)
	}
	if len(f.Match) > 0 {
		keys += "match = " + matchTable(f.Match) + "\n"
	}
	if _, _, attribute := cutEntity(f.topic); f.entity != "" && attribute != "state" {
		keys += assignment("attribute", attribute)
	}
	return keys + assignment("column", f.entity)
}

// A rate is how a total in some unit is best read.
type rate struct {
	scale       float64
	unit, class string
}

var rates = map[string]rate{
	"Wh": {3600, "W", "power"}, "kWh": {3.6e6, "W", "power"}, "MWh": {3.6e6, "kW", "power"},
	"L": {60, "L/min", "volume_flow_rate"}, "m³": {6e4, "L/min", "volume_flow_rate"}, "gal": {60, "gal/min", "volume_flow_rate"},
	"mm": {3600, "mm/h", "precipitation_intensity"},
}

// treatment returns the keys that say what kind of value a field is.
func (f *field) treatment() (keys string) {
	unit, class := f.unit, f.class
	switch {
	case f.isTotal():
		r, known := rates[unit]
		if !known && unit != "" {
			r.unit = unit + "/h"
		}
		unit, class = r.unit, r.class
		keys = fmt.Sprintf("counter = true  # a running total, read as its rate\nscale = %.0f  # from a second's rise to %s\n", cmp.Or(r.scale, 3600), cmp.Or(unit, "an hour's"))
	case f.isPower():
		keys = "aggregate = \"mean\"  # over each step, since power jumps about\n"
	case class == "wind_direction":
		keys = "period = 360\n"
	}
	if f.entity != "" || f.State {
		keys += "max_age = \"never\"  # it speaks only when it changes\n"
	} else if f.onBattery {
		keys += "max_age = \"6h\"  # it saves its battery while little changes\n"
	}
	if f.State || homeassistant.Rejection(class, unit) != "" {
		class = ""
	}
	if strings.ContainsFunc(unit+class, isUnprintable) {
		return keys
	}
	return keys + assignment("unit", unit) + assignment("device_class", class)
}
