package config

import (
	"fmt"
	"slices"
	"strings"
)

// A section is one kind of table, with the keys that it takes.
type section struct {
	place string // completes "it belongs ..."
	keys  []string
}

var (
	topSection = section{"at the top of the file, above the first [table]", []string{
		"name", "timezone", "state_dir", "checkpoint_every", "memory_limit", "mqtt", "homeassistant", "sensor", "model", "monitor"}}
	mqttSection = section{"under [mqtt]", []string{
		"broker", "username", "password", "password_file", "ca_file", "cert_file", "key_file",
		"client_id", "prefix", "qos", "retain", "max_payload", "poll"}}
	pollSection          = section{"under an [[mqtt.poll]]", []string{"topic", "payload", "every"}}
	homeAssistantSection = section{"under [homeassistant]", []string{"discovery", "prefix"}}
	sensorSection        = section{"under a [sensor.NAME]", []string{
		"topic", "field", "format", "match", "time_field", "column", "attribute", "max_age", "min", "max", "missing",
		"map", "scale", "offset", "counter", "aggregate", "period", "ahead", "unit", "device_class"}}
	modelSection = section{"under a [model.NAME]", []string{
		"target", "inputs", "calendar", "every", "horizon", "curve", "max_pending", "budget", "coverage",
		"anomaly_threshold", "seed", "fill_missing", "learner"}}
	learnerSection = section{"under a [[model.NAME.learner]]", []string{"bandwidth", "ridge", "window", "eviction"}}
	monitorSection = section{"under a [monitor.NAME]", []string{"sensors", "every", "learn_for", "accept_after", "sensitivity"}}

	sections = []section{topSection, mqttSection, homeAssistantSection, sensorSection, modelSection, learnerSection, monitorSection, pollSection}
)

// synonyms pairs what other programs call a setting with its key here.
var synonyms = [][2]string{
	{"host", "broker"}, {"port", "broker"}, {"server", "broker"}, {"url", "broker"},
	{"user", "username"}, {"pass", "password"}, {"tz", "timezone"}, {"enabled", "discovery"},
	{"state_topic", "topic"}, {"path", "field"}, {"key", "field"}, {"value_template", "field"},
	{"unit_of_measurement", "unit"}, {"entity_id", "column"},
	{"interval", "every"}, {"step", "every"}, {"period", "every"}, {"features", "inputs"}, {"lags", "inputs"},
	{"gamma", "ridge"}, {"inputs", "sensors"}, {"target", "sensors"}, {"sensor", "sensors"}, {"threshold", "sensitivity"},
}

// allow reports each key that the section does not take.
func (t table) allow(s section) {
	for _, key := range t.keys() {
		if slices.Contains(s.keys, key) {
			continue
		}
		advice := s.adviceOn(key)
		if _, nested := t.values[key].(map[string]any); nested && len(t.path) == 2 && nearest(key, s.keys) == "" {
			advice = fmt.Sprintf("a name with a dot needs quotes, as in [%s]", keyPath{t.path[0], t.name() + "." + key})
		}
		t.failf(key, "unknown key; %s", advice)
	}
}

func (s section) adviceOn(key string) string {
	for _, pair := range synonyms {
		if pair[0] == key && slices.Contains(s.keys, pair[1]) {
			return fmt.Sprintf("use %q for that", pair[1])
		}
	}
	if singular := strings.TrimSuffix(key, "s"); slices.Contains(s.keys, singular) {
		return suggest(singular, s.keys)
	}
	for _, other := range sections {
		if slices.Contains(other.keys, key) {
			return "it belongs " + other.place
		}
	}
	return suggest(key, s.keys)
}

// suggest names the option that was probably meant, or else lists the options.
func suggest(word string, options []string) string {
	const maxListed = 20
	if match := nearest(word, options); match != "" {
		return fmt.Sprintf("did you mean %q?", match)
	}
	if len(options) > maxListed {
		options = append(options[:maxListed:maxListed], "...")
	}
	return "choose from " + strings.Join(options, ", ")
}

// nearest returns the option within a few typing slips of word, if there is one.
func nearest(word string, options []string) (best string) {
	if len(word) > maxNameBytes {
		return ""
	}
	least := len(word)/4 + 2
	for _, option := range options {
		if slips := editDistance(strings.ToLower(word), strings.ToLower(option)); slips < least {
			best, least = option, slips
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(last[j], row[j-1], last[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = last[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
