package sensors

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/jsonscan"
)

// Validate reports every fault in s, each on a line that starts with its TOML key.
func (s Spec) Validate() error {
	var faults []error
	fault := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	path := func(key, path string) {
		if err := jsonscan.CheckPath(path); err != nil {
			fault("%s: the path %q %v", key, path, err)
		}
	}
	if err := checkFilter(s.Topic); err != nil {
		fault("topic: %q %v", s.Topic, err)
	}
	switch s.Format {
	case "", formatAuto:
		for _, p := range [][2]string{{"field", s.Field}, {"time_field", s.TimeField}} {
			if walk, ok := jsonscan.CutWalk(p[1]); ok && s.Ahead {
				path(p[0], walk.Parent)
				p[1] = walk.Within
			}
			path(p[0], p[1])
		}
		if advice := s.adviceOnTimesAhead(); advice != "" {
			fault("time_field: %s", advice)
		}
		for _, key := range slices.Sorted(maps.Keys(s.Match)) {
			path("match", key)
		}
	case formatSenML, formatInflux:
		if s.Field == "" && s.Topic != "" {
			fault("field: format %q needs one: a SenML record's full name, or an Influx field key", s.Format)
		}
	default:
		fault(`format: %q is unknown; use "auto" (a bare value or JSON), "senml" or "influx"`, s.Format)
	}
	if s.Ahead && s.Counter {
		fault("counter: a total cannot be read ahead; pick the field that has the rate")
	}
	if _, ok := s.Match[""]; ok {
		fault("match: a key is empty")
	}
	return errors.Join(append(faults, s.checkValues()...)...)
}

// adviceOnTimesAhead checks that each reading ahead can be given its time.
func (s Spec) adviceOnTimesAhead() string {
	values, walks := jsonscan.CutWalk(s.Field)
	times, timesWalk := jsonscan.CutWalk(s.TimeField)
	switch {
	case !s.Ahead || s.Topic == "":
	case values.Keyed && s.TimeField != "":
		return "remove it; with a field that ends in *, the keys are the times"
	case !values.Keyed && (s.TimeField == "" || walks != timesWalk || times.Keyed):
		return `readings ahead need their times, as with field = "forecast[*].temperature" and time_field = "forecast[*].datetime"`
	}
	return ""
}

func (s Spec) checkValues() (faults []error) {
	fault := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	if s.Min != nil && math.IsNaN(*s.Min) {
		fault("min: must be a number")
	}
	if s.Max != nil && math.IsNaN(*s.Max) {
		fault("max: must be a number")
	}
	if s.Min != nil && s.Max != nil && *s.Min > *s.Max {
		fault("min: %v is above max, %v, so no value could pass", *s.Min, *s.Max)
	}
	if !isFinite(s.Scale) {
		fault("scale: must be a finite number")
	}
	if !isFinite(s.Offset) {
		fault("offset: must be a finite number")
	}
	words := slices.Sorted(maps.Keys(s.Map))
	for i, word := range words {
		for _, other := range words[:i] {
			if strings.EqualFold(word, other) && s.Map[word] != s.Map[other] {
				fault("map: %q and %q have different numbers, but letter case is ignored", other, word)
			}
		}
	}
	return faults
}

func isFinite(v float64) bool { return v-v == 0 }
