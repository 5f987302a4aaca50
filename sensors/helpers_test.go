package sensors_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
)

// noon is when the tests' messages arrive.
var noon = time.Date(2026, 3, 7, 12, 0, 0, 0, time.UTC).UnixNano()

// listen returns a decoder in Berlin for sensors on the topic "t".
func listen(t testing.TB, specs ...sensors.Spec) *sensors.Decoder {
	for i := range specs {
		specs[i].Topic = "t"
	}
	zone, err := time.LoadLocation("Europe/Berlin")
	require.NoError(t, err)
	d, err := sensors.NewDecoder(specs, zone)
	require.NoError(t, err)
	return d
}

// show writes each value, and after an @ its distance from noon if it has its own time.
func show(readings []sensors.Reading) string {
	var shown []string
	for _, r := range readings {
		text := fmt.Sprint(r.Value)
		if r.Stamped {
			text += "@" + time.Duration(r.Time-noon).String()
		}
		shown = append(shown, text)
	}
	return strings.Join(shown, " ")
}

// expect checks what each payload gives a new decoder: readings, nothing, or "bad".
func expect(t *testing.T, spec sensors.Spec, cases map[string]string) {
	t.Helper()
	for payload, want := range cases {
		d, bytes := listen(t, spec), []byte(payload)
		got := show(d.Decode("t", bytes, noon, false))
		if d.Counts(0).Bad > 0 {
			got = strings.TrimSpace(got + " bad")
		}
		if got != want {
			t.Errorf("field %q of %.200q gave %q, not %q", spec.Field, payload, got, want)
		}
		if silent := want == "" || strings.HasSuffix(want, "bad"); silent != (len(d.Explain()) > 0) {
			t.Errorf("%.200q was explained as %q", payload, d.Explain())
		}
		if n := testing.AllocsPerRun(3, func() { d.Decode("t", bytes, noon, false) }); n > 0 {
			t.Errorf("%.200q took %v allocations", payload, n)
		}
	}
}
