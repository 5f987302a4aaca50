package starter

import (
	"slices"
	"strings"
	"unicode"

	"github.com/inkling-edge/inkling/sensors"
)

// interest guesses from a field's name how much somebody would want it predicted.
// A wrong guess only changes the order of the draft.
type interest int

const (
	housekeeping interest = iota // about the device itself, or a setting
	state
	unknown
	quantity
	temperature // the best first forecast: smooth, and with a daily rhythm
)

const (
	housekeepingWords = "battery batt linkquality lqi rssi snr signal noise uptime heap wifi id seq mid pid channel " +
		"time timestamp ts epoch seen version update installed latest count sleep loadavg " +
		"calibration setpoint offset precision threshold timeout interval cpu esp32"
	quantityWords    = "humidity hum rh pressure co2 voc pm pm1 pm2 pm10 pm25 no2 power apower current lux illuminance moisture level flow wind"
	temperatureWords = "temperature temp temperatur tc"
	// These levels of a topic say nothing about which sensor it is.
	fillerWords = "zigbee2mqtt tele stat sensor sensors state status events value rtl_433 shellies"
)

func interestOf(topic string, f sensors.Field) interest {
	name := f.Path
	if last := words(name); len(last) == 0 || len(last) == 1 && isAmong(fillerWords, last[0]) {
		name = lastLevels(topic, 1)
	}
	hasAny := func(list string) bool {
		return slices.ContainsFunc(words(name), func(word string) bool { return isAmong(list, word) })
	}
	switch {
	case hasAny(housekeepingWords):
		return housekeeping
	case f.State:
		return state
	case hasAny(temperatureWords):
		return temperature
	case hasAny(quantityWords):
		return quantity
	}
	return unknown
}

// isPlumbing reports whether a topic carries announcements, commands or Inkling's own output.
func isPlumbing(topic string) bool {
	levels := strings.Split(topic, "/")
	switch first, last := levels[0], levels[len(levels)-1]; {
	case first == "homeassistant":
		return last == "config"
	case first == "inkling":
		return last == "prediction" || last == "outcome" || last == "status" || last == "availability"
	default:
		return first == "cmnd" || last == "set" || strings.HasPrefix(topic, "zigbee2mqtt/bridge/") || strings.HasPrefix(topic, "tasmota/discovery/")
	}
}

// nameOf suggests a sensor's name, such as living_room_temperature.
func nameOf(f *field) string {
	const maxRunes = 28 // of up to four bytes, with room left for a model's suffix
	path := words(f.Path)
	parts := slices.Compact(slices.Concat(words(lastLevels(f.topic, 2)), words(f.Match["id"]), path[max(len(path)-2, 0):]))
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
