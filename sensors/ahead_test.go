package sensors_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/inkling-edge/inkling/sensors"
)

func TestReadingsAheadInEachShape(t *testing.T) {
	expect(t, sensors.Spec{Ahead: true, Field: "forecast[*].temperature", TimeField: "forecast[*].datetime"}, map[string]string{
		`{"forecast":[{"datetime":"2026-03-07T13:00:00+00:00","temperature":4},{"datetime":"2026-03-09T12:00:00Z","temperature":5.5}]}`: "4@1h0m0s 5.5@48h0m0s",
		`{"forecast":[{"datetime":"2026-03-07T14:00:00Z","temperature":null},{"datetime":"2026-03-07T13:00:00Z","temperature":1}]}`:     "1@1h0m0s NaN@2h0m0s",
		`{"forecast":[{"datetime":"soon","temperature":4},{"datetime":"2026-03-07T13:00:00Z","temperature":1}]}`:                        "1@1h0m0s bad",
		`{"other":1}`: "",
	})
	expect(t, sensors.Spec{Ahead: true, Field: "hourly.temperature_2m[*]", TimeField: "hourly.time[*]"}, map[string]string{
		`{"hourly":{"time":["2026-03-07T13:00","2026-03-07T14:00"],"temperature_2m":[4,5]}}`: "4@0s 5@1h0m0s",
		`{"hourly":{"time":[1772888400],"temperature_2m":[4,5]}}`:                            "4@1h0m0s bad",
	})
	expect(t, sensors.Spec{Ahead: true, Field: "result.watts.*", Scale: 2}, map[string]string{
		`{"result":{"watts":{"2026-03-07 14:00:00":100,"2026-03-07 15:00:00":300}}}`: "200@1h0m0s 600@2h0m0s",
	})
}

func TestPathsThatWalkAreChecked(t *testing.T) {
	for advice, spec := range map[string]sensors.Spec{
		"ahead = true":           {Field: "a[*]"},
		"need their times":       {Field: "a[*]", Ahead: true},
		"the keys are the times": {Field: "a.*", TimeField: "t", Ahead: true},
		"one [*]":                {Field: "a[*].b[*]", TimeField: "t[*]", Ahead: true},
	} {
		spec.Topic = "t"
		assert.ErrorContains(t, spec.Validate(), advice)
	}
}
