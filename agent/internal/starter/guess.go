package starter

import (
	"slices"
	"strings"
	"unicode"
)

// interest guesses from a field's name how much somebody would want it predicted.
// A wrong guess only changes the order of the draft.
type interest int

const (
	housekeeping interest = iota // about the device itself, or a setting
	state
	unknown
	total
	quantity
	temperature // the best first forecast: smooth, and with a daily rhythm
)

const (
	housekeepingWords = "battery batt linkquality lqi rssi snr signal noise uptime heap wifi id seq mid pid channel " +
		"time timestamp ts epoch seen version update installed latest count sleep loadavg " +
		"min max step color colour brightness hwid " + deviceWords
	deviceWords      = "calibration setpoint target offset precision threshold timeout interval cpu processor esp32"
	quantityWords    = "humidity hum rh pressure co2 voc pm pm1 pm2 pm10 pm25 no2 power apower current lux illuminance moisture level flow wind"
	temperatureWords = "temperature temp temperatur tc"
	// These levels of a topic say nothing about which sensor it is.
	fillerWords = "zigbee2mqtt tele stat sensor sensors state status events value rtl_433 shellies"
)

// nameWords returns those that say what a field is.
func (f *field) nameWords() []string {
	if path := words(f.Path); len(path) > 1 || len(path) == 1 && !isAmong(fillerWords, path[0]) {
		return path
	}
	return words(lastLevels(f.topic, 1))
}

func (f *field) isCalled(list string) bool {
	return slices.ContainsFunc(f.nameWords(), func(word string) bool { return isAmong(list, word) })
}

// endsIn is isCalled for the last word, and is false if a label says better.
func (f *field) endsIn(list string) bool {
	name := f.nameWords()
	return f.class == "" && f.unit == "" && len(name) > 0 && isAmong(list, name[len(name)-1])
}

func (f *field) isTotal() bool { return !f.State && (f.total || f.endsIn("total energy counter kwh")) }

func (f *field) isPower() bool {
	if f.State || f.interest == housekeeping {
		return false
	} else if f.isTotal() {
		return rates[f.unit].class == "power"
	}
	return f.class == "power" || isAmong("W kW", f.unit) || f.endsIn("power apower watts")
}

func (f *field) guessInterest() interest {
	switch {
	case f.minor || isAmong("battery signal_strength duration timestamp data_size data_rate", f.class):
		return housekeeping
	case f.isCalled(housekeepingWords) && (f.class == "" || f.isCalled(deviceWords)):
		return housekeeping
	case f.State:
		return state
	case f.class == "temperature" || f.class == "" && (f.isCalled(temperatureWords) || isAmong("°C °F", f.unit)):
		return temperature
	case f.isTotal():
		return total
	case f.class != "" || f.isCalled(quantityWords):
		return quantity
	}
	return unknown
}

// isPlumbing reports whether a topic carries announcements, commands or Inkling's own output.
func isPlumbing(topic string) bool {
	levels := strings.Split(topic, "/")
	switch first, last := levels[0], levels[len(levels)-1]; {
	case last == "config":
		return true
	case first == "inkling":
		return isAmong("prediction outcome curve alarm status availability", last)
	default:
		return first == "cmnd" || topic == "domoticz/in" || last == "set" || strings.HasPrefix(topic, "zigbee2mqtt/bridge/") || strings.HasPrefix(topic, "tasmota/discovery/")
	}
}

// nameOf suggests a sensor's name, such as living_room_temperature.
func nameOf(f *field) string {
	const maxRunes = 28 // of up to four bytes, with room left for a model's suffix
	path := words(f.Path)
	parts := slices.Compact(slices.Concat(words(lastLevels(f.topic, 2)), words(f.Match["id"]+f.Match["idx"]), path[max(len(path)-2, 0):]))
	if named := words(f.label.name); len(named) > 0 {
		parts = slices.Compact(named)
	}
	for len(parts) > 1 && len([]rune(strings.Join(parts, "_"))) > maxRunes {
		parts = parts[1:]
	}
	name := []rune(strings.Join(parts, "_"))
	if len(name) == 0 {
		return "value"
	}
	return string(name[:min(len(name), maxRunes)])
}

// lastLevels returns up to n of a topic's last levels that are not filler.
func lastLevels(topic string, n int) string {
	levels := slices.DeleteFunc(strings.Split(topic, "/"), func(level string) bool {
		return level == "" || isAmong(fillerWords, strings.ToLower(level))
	})
	return strings.Join(levels[max(len(levels)-n, 0):], "/")
}

// words splits text into runs of letters and digits, in lower case.
func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func isAmong(list, word string) bool {
	for candidate := range strings.FieldsSeq(list) {
		if candidate == word {
			return true
		}
	}
	return false
}
