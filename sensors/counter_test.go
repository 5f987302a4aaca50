package sensors_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
)

// rates feeds a counter messages written as total@second, with r after a retained one.
// It returns their rates, with - for none.
func rates(d *sensors.Decoder, stamped bool, script string) string {
	var got []string
	for _, message := range strings.Fields(script) {
		message, retained := strings.CutSuffix(message, "r")
		total, second, _ := strings.Cut(message, "@")
		at, _ := strconv.ParseFloat(second, 64)
		arrival, payload := noon+int64(at*1e9), fmt.Sprintf(`{"v":%s}`, total)
		if stamped {
			arrival, payload = noon, fmt.Sprintf(`{"v":%s,"at":%d}`, total, arrival)
		}
		rate := "-"
		for _, r := range d.Decode("t", []byte(payload), arrival, retained) {
			rate = fmt.Sprintf("%.3g", r.Value)
		}
		got = append(got, rate)
	}
	return strings.Join(got, " ")
}

var meter = sensors.Spec{Field: "v", TimeField: "at", Counter: true}

func TestCounterRates(t *testing.T) {
	for name, c := range map[string][2]string{
		"steady":                {"1000@0 1060@60 1180@120 1180@180", "- 1 2 0"},
		"reset":                 {"1000@0 1060@60 5@120 65@180", "- 1 - 1"},
		"early reset":           {"0@0 60@60 10@120 70@180", "- 1 - 1"},
		"zero at boot":          {"1000@0 1060@60 0@120 0@180 1240@240 1300@300", "- 1 - 0 1 1"},
		"zero before any rate":  {"1000@0 0@60 1120@120", "- - 1"},
		"an old total again":    {"1000@0 1060@60 1000@90 1120@120", "- 1 - 1"},
		"the same message":      {"1000@0 1060@60 1060@60 1120@120", "- 1 - 1"},
		"unavailable":           {"1000@0 null@60 1120@120", "- NaN 1"},
		"an outage":             {"0@0 60@60 120@120 864000@864000", "- 1 1 1"},
		"clock set back":        {"0@0 60@60 120@-3480 180@-3420", "- 1 - 1"},
		"clock slips":           {"0@0 60@60 120@120 180@123 240@183", "- 1 1 - 1"},
		"clock set forward":     {"0@0 60@60 120@120 180@86580 240@86640", "- 1 1 - 1"},
		"boot in 1970":          {"0@-1772884800 60@0 120@60", "- - 1"},
		"one time in the past":  {"0@0 60@60 120@-1772884800 180@180", "- 1 - 1"},
		"one time years ahead":  {"0@0 60@60 120@1e9 180@180 240@240", "- 1 - - 1"},
		"reports on change":     {"0@0 1@3600 2@3610 3@3620", "- 0.000278 0.1 0.1"},
		"a reset and its climb": {"0@0 60@60 0@120 30@180 90@240", "- 1 - 0.5 1"},
	} {
		for _, stamped := range []bool{false, true} {
			assert.Equal(t, c[1], rates(listen(t, meter), stamped, c[0]), "%s, stamped %v", name, stamped)
		}
	}
}

func TestArrivalTimesThatSayNothing(t *testing.T) {
	assert.Equal(t, "- - 1 - 1", rates(listen(t, meter), false, "10@0r 1000@1 1060@61 1060@100r 1120@121"), "retained")
	assert.Equal(t, "- 1 0.333 - - 1", rates(listen(t, meter), false, "0@0 60@60 120@240 180@240.01 240@240.02 300@300"), "queued")
}

func TestLimitsTestTheTotalAndScaleTheRate(t *testing.T) {
	spec, high := meter, 1e6
	spec.Max, spec.Missing, spec.Scale = &high, []float64{0}, 100
	assert.Equal(t, "- NaN NaN 100", rates(listen(t, spec), false, "10@0 4294967295@10 0@20 40@30"))
}

func TestCounterCheckpoint(t *testing.T) {
	before, after := listen(t, meter), listen(t, meter)
	rates(before, false, "1000@0")
	total, at, ok := before.Counter(0)
	require.True(t, ok)
	after.SetCounter(0, total, at)
	assert.Equal(t, "2", rates(after, false, "1120@60"))
	after.ClockJumped()
	assert.Equal(t, "- 1", rates(after, false, "1180@90 1240@150"))
}

func TestWhatABurstCountedIsInTheNextRise(t *testing.T) {
	d, err := sensors.NewDecoder([]sensors.Spec{{Counter: true}}, nil)
	assert.NoError(t, err)
	var r sensors.Reading
	for _, r = range []sensors.Reading{{}, {Value: 10, Time: 60e9}, {Value: 15, Time: 60e9 + 1}, {Value: 20, Time: 120e9}} {
		d.Clean(&r)
	}
	assert.Equal(t, 10.0, r.Rise)
}
