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

// A KeyError is a fault in one setting of a Spec.
type KeyError struct {
	Key    string // as TOML spells it
	Advice string
}

func (e KeyError) Error() string { return e.Key + ": " + e.Advice }

type faults []error

func (f *faults) add(key, format string, args ...any) {
	*f = append(*f, KeyError{key, fmt.Sprintf(format, args...)})
}

// Validate reports every fault in s, as a join of a [KeyError] for each.
func (s Spec) Validate() error {
	var f faults
	path := func(key, path string) {
		if err := jsonscan.CheckPath(path); err != nil {
			f.add(key, "the path %q %v", path, err)
		}
	}
	if err := checkFilter(s.Topic); err != nil {
		f.add("topic", "%q %v", s.Topic, err)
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
			f.add("time_field", "%s", advice)
		}
		for _, key := range slices.Sorted(maps.Keys(s.Match)) {
			path("match", key)
		}
	case formatSenML, formatInflux, formatForm:
		if s.Field == "" && s.Topic != "" {
			f.add("field", "format %q needs one: a SenML record's full name, or the key of a value", s.Format)
		}
	default:
		f.add("format", `%q is unknown; use "auto" (a bare value or JSON), "senml", "influx" or "form"`, s.Format)
	}
	if s.Ahead && s.Counter {
		f.add("counter", "a total cannot be read ahead; pick the field that has the rate")
	}
	if _, ok := s.Match[""]; ok {
		f.add("match", "a key is empty")
	}
	return errors.Join(append(f, s.checkValues()...)...)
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

func (s Spec) checkValues() (f faults) {
	if s.Min != nil && math.IsNaN(*s.Min) {
		f.add("min", "must be a number")
	}
	if s.Max != nil && math.IsNaN(*s.Max) {
		f.add("max", "must be a number")
	}
	if s.Min != nil && s.Max != nil && *s.Min > *s.Max {
		f.add("min", "%v is above max, %v, so no value could pass", *s.Min, *s.Max)
	}
	if !isFinite(s.Scale) {
		f.add("scale", "must be a finite number")
	}
	if !isFinite(s.Offset) {
		f.add("offset", "must be a finite number")
	}
	words := slices.Sorted(maps.Keys(s.Map))
	for i, word := range words {
		for _, other := range words[:i] {
			if strings.EqualFold(word, other) && s.Map[word] != s.Map[other] {
				f.add("map", "%q and %q have different numbers, but letter case is ignored", other, word)
			}
		}
	}
	return f
}

func isFinite(v float64) bool { return v-v == 0 }
