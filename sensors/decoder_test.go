package sensors_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
)

type match = map[string]string

func TestBareValues(t *testing.T) {
	expect(t, sensors.Spec{}, map[string]string{
		"21.5": "21.5", " -3,25\r\n": "-3.25", "+4": "4", "1e3": "1000", "7\x00": "7", "\ufeff8": "8", `"9.5"`: "9.5", "1,234": "1.234",
		"−2": "-2", "21.5 °C": "21.5", "45%": "45", "ON": "1", `"Off"`: "0", "True": "1", "closed": "0", "open": "1",
		"": "NaN", " ": "NaN", "null": "NaN", "NaN": "NaN", "None": "NaN", "Unavailable": "NaN", "unknown": "NaN", "NA": "NaN",
		"Infinity": "NaN", "-inf": "NaN", "1e999": "NaN",
		"heat": "bad", "0x1A": "bad", "1_000": "bad", "12abc": "bad", "1,2,3": "bad", "1 2": "bad", "−": "bad", "%": "bad", "1e": "bad", `{"t":1}`: "bad",
	})
}

func TestAPrefixIsConvertedAndAnotherUnitRefused(t *testing.T) {
	d := listen(t, sensors.Spec{})
	assert.Equal(t, "950", show(d.Decode("t", []byte("950 W"), noon, false)))
	assert.Equal(t, "1001", show(d.Decode("t", []byte("1.001 kW"), noon, false)))
	assert.Empty(t, d.Decode("t", []byte("1.2 kWh"), noon, false))
}

func TestJSONValues(t *testing.T) {
	expect(t, sensors.Spec{Field: "t"}, map[string]string{
		`{"t":1}`: "1", `{ "t" : "2,5" }`: "2.5", `{"h":nan,"p":-Infinity,"t":3}`: "3", `{'on': True, 't': 4,}`: "4", `{"t":1,"t":5}`: "5",
		`{"s":"\"t\":9 }","o":{"t":9},"t":6}`: "6", `{"\u0074":"\u0037"}`: "7", `[{"t":1},{"u":2},{"t":3}]`: "1 3",
		`{"t":null}`: "NaN", `{"t":nan}`: "NaN", `{"t":"unknown"}`: "NaN", ``: "NaN", `unavailable`: "NaN",
		`{}`: "", `[]`: "", `{"tt":1,"T":2}`: "",
		`{"t":2`: "bad", `{"t":2,"u":"`: "bad", `{"t":21,5}`: "bad", `{"t":1}}`: "bad", `{"t":}`: "bad", `{"t":[1]}`: "bad", `{"t":"warm"}`: "bad", `21`: "bad",
		`{"t":1,"u":` + strings.Repeat("[", 63) + strings.Repeat("]", 63) + `}`:       "1",
		`{"t":1,"u":` + strings.Repeat("[", 30000) + strings.Repeat("]", 30000) + `}`: "bad",
	})
}

func TestPaths(t *testing.T) {
	const payload = `{"a":{"b":1,"c.d":2,"e":[3,{"f":4},[5]],"0":6},"a.b":7,"g h":{"switch:0":8},"i[0]":9,"j.k":{"l":10},"Temp\u00e9rature":11,"n":null}`
	for path, want := range map[string]string{
		"a.b": "1", `a."c.d"`: "2", "a.c.d": "2", `a["c.d"]`: "2", "a.e[0]": "3", "a.e.0": "3", "a.e[1].f": "4", "a.e[-1][0]": "5", "a.0": "6",
		`"a.b"`: "7", "g h.switch:0": "8", "i[0]": "9", `'i[0]'`: "9", "j.k.l": "10", "Température": "11", "$.a.b": "1",
		"a.e[3]": "", "a.e[-4]": "", "a.b.c": "", "a.c": "", "a[0]": "", "n.x": "",
	} {
		expect(t, sensors.Spec{Field: path}, map[string]string{payload: want})
	}
	expect(t, sensors.Spec{Field: "[1].t"}, map[string]string{`[{"t":1},{"t":2}]`: "2"})
}

func TestMatch(t *testing.T) {
	expect(t, sensors.Spec{Field: "t", Match: match{"id": "41", "dev.ok": "true"}}, map[string]string{
		`{"id":41,"dev":{"ok":true},"t":1}`: "1", `{"id":"41","dev":{"ok":True},"t":2}`: "2", `{"id":41.0,"dev":{"ok":true},"t":3}`: "3",
		`[{"id":7,"dev":{"ok":true},"t":1},{"id":41,"dev":{"ok":true},"t":4}]`: "4",
		`{"id":410,"dev":{"ok":true},"t":1}`:                                   "", `{"id":"041","dev":{"ok":true},"t":1}`: "", `{"id":41,"t":null}`: "", ``: "",
	})
	expect(t, sensors.Spec{Field: "t", Match: match{"id": "9007199254740993"}}, map[string]string{
		`{"id":9007199254740993,"t":1}`: "1", `{"id":9007199254740992,"t":1}`: "",
	})
}

func TestChecksComeBeforeScaling(t *testing.T) {
	low, high := -40.0, 100.0
	spec := sensors.Spec{Min: &low, Max: &high, Missing: []float64{85}, Scale: 2, Offset: 1, Map: map[string]float64{"Kühlen": -1, "unknown": 0, "on": 5, "3": 30}}
	expect(t, spec, map[string]string{
		"-40": "-79", "100": "201", "100.5": "NaN", "-41": "NaN", "85.0": "NaN", "KÜHLEN": "-1", "unknown": "1", "ON": "11", "off": "1", "3": "61",
	})
	expect(t, sensors.Spec{Scale: 1e300}, map[string]string{"1e300": "NaN"})
}

func TestPayloadTimes(t *testing.T) {
	cases := map[string]string{`{"v":1}`: "1", `{"v":1,"at":null}`: "1", `[{"v":2,"at":1772884860},{"v":1,"at":1772884800}]`: "1@0s 2@1m0s"}
	for written, want := range map[string]string{
		`"2026-03-07T12:00:01.5Z"`: "1@1.5s", `"2026-03-07T07:00:00-05:00"`: "1@0s", `"2026-03-07 13:01:00"`: "1@1m0s", `"07\/03\/2026 13:00"`: "1@0s",
		`"03/07/2026 13:00"`: "1@0s", `1772884800.04`: "1@40ms", `"1772884801"`: "1@1s", `1772884800002`: "1@2ms", `1772884800000003`: "1@3µs",
		`1772884800000000004`: "1@4ns", `1.7728848e9`: "1@0s", `20260307130000`: "1@0s",
		`"260307130001W"`: "1@1s", `"260307140000S"`: "1@0s", `260307130002`: "1@2s", `202603071301`: "1@1m0s",
		`"soon"`: "bad", `"2026-02-30T00:00:00Z"`: "bad", `"01/02/2026 13:00"`: "bad", `1e30`: "bad", `"9999-01-01T00:00:00Z"`: "bad", `{}`: "bad", `"13:00"`: "bad",
	} {
		cases[`{"v":1,"at":`+written+`}`] = want
	}
	expect(t, sensors.Spec{Field: "v", TimeField: "at"}, cases)
}

func TestTheRepeatedHourStaysInOrder(t *testing.T) {
	change := time.Date(2026, 10, 25, 1, 0, 0, 0, time.UTC)
	for _, step := range []time.Duration{10 * time.Second, 20 * time.Minute, time.Hour} {
		for _, live := range []bool{true, false} {
			d := listen(t, sensors.Spec{Field: "v", TimeField: "at"})
			for at := change.Add(-2 * time.Hour); at.Before(change.Add(2 * time.Hour)); at = at.Add(step) {
				arrival := noon
				if live {
					arrival = at.Add(time.Second).UnixNano()
				}
				readings := d.Decode("t", fmt.Appendf(nil, `{"v":1,"at":%q}`, at.In(d.Zone()).Format(time.DateTime)), arrival, false)
				require.Equal(t, at, time.Unix(0, readings[0].Time).UTC())
			}
		}
	}
}

func TestSenML(t *testing.T) {
	expect(t, sensors.Spec{Format: "senml", Field: "dev:temp"}, map[string]string{
		`[{"n":"dev:temp","v":1}]`: "1", `[{"bn":"dev:","n":"x","v":9},{"n":"temp","v":2}]`: "2", `[{"v":3,"bn":"dev:temp"}]`: "3",
		`[{"bn":"dev:"},{"bn":"other:","n":"temp","v":9}]`: "", `[{"bn":"dev:temp","bv":20},{"v":1.5}]`: "20 21.5", `[{"n":"dev:temp","bs":7}]`: "7", `[{"n":"dev:temp","bv":7,"vd":"aGk"}]`: "", `{"n":"dev:temp","vb":true}`: "1",
		`[{"n":"dev:temp","vs":"OFF"}]`: "0", `[{"n":"dev:temp","bs":100,"s":5}]`: "105", `[{"n":"dev:temp","v":null}]`: "NaN", `[{"n":"dev:temp","vd":"aGk"}]`: "",
		`[{"bn":"dev:temp","bt":1.772884800001e9,"v":1},{"t":-5,"v":2},{"bt":1772884860,"v":3}]`: "2@-4.999s 1@1ms 3@1m0s",
		`[{"n":"dev:temp","t":-60,"v":1},{"n":"dev:temp","t":0,"v":2}]`:                          "1@-1m0s 2",
		`[{"n":"dev:temp","v":1},{"must_":1}]`:                                                   "bad", `[{"bver":99,"n":"dev:temp","v":1}]`: "bad", `[1]`: "bad", `5`: "bad", `[{"n":"dev:temp","t":"x","v":1}]`: "bad",
	})
	expect(t, sensors.Spec{Format: "senml", Field: "m", Match: match{"u": "lat"}}, map[string]string{
		`[{"bn":"m","bu":"lat","v":60},{"u":"lon","v":24},{"v":61}]`: "60 61",
	})
}

func TestForms(t *testing.T) {
	expect(t, sensors.Spec{Format: "form", Field: "t f", TimeField: "dateutc", Match: match{"id": "a&b"}}, map[string]string{
		"id=a%26b&t+f=%2D2.5": "-2.5", "/report?t%20f=68%&id=a%26b&dateutc=now": "68", "id=a%26b&t+f=1&dateutc=2026-03-07+12%3A00%3A05": "1@5s",
		"id=a%26b&t+f=": "NaN", "id=a&t+f=1": "", "id=a%26b&tt+f=1": "", "id=a%26b&t+f=warm": "bad", "21.5": "bad",
	})
}

func TestInflux(t *testing.T) {
	expect(t, sensors.Spec{Format: "influx", Field: "r pm", Match: match{"si=te": "a, b", "_measurement": "big pump"}}, map[string]string{
		`big\ pump,x=1,si\=te=a\,\ b n="r\ pm=9, \" x",r\ pm=1i`: "1", `big\ pump,si\=te=a r\ pm=1`: "", `fan,si\=te=a\,\ b r\ pm=1`: "",
	})
	expect(t, sensors.Spec{Format: "influx", Field: "v"}, map[string]string{
		"m v=1.5": "1.5", "m v=-2i": "-2", "m v=3u": "3", "m v=t": "1", "m v=FALSE": "0", `m v="on"`: "1", "m,v=9 vv=8,v=1e3": "1000", "m u=1": "",
		"# note\r\n\r\nm v=2 1772884801000000000\r\nm v=1 1772884800\n": "1@0s 2@1s", "m s=\"a\nm v=9\",v=4": "4",
		"m v=1\nrubbish\nm v=2": "1 2 bad", "m v=": "bad", `m v="1`: "bad", "m v=1 soon": "bad", "m v=1,": "bad", `{"v":1}`: "bad",
	})
}

func TestOneMessageFeedsManySensors(t *testing.T) {
	d := listen(t, sensors.Spec{Name: "b", Field: "b"}, sensors.Spec{Name: "a", Field: "a"}, sensors.Spec{Name: "c", Field: "c"}, sensors.Spec{Name: "d", Field: "d"})
	readings := d.Decode("t", []byte(`{"a":1,"b":2,"c":"?!"}`), noon, true)
	assert.Equal(t, []sensors.Reading{{Sensor: 0, Time: noon, Value: 2, Retained: true}, {Sensor: 1, Time: noon, Value: 1, Retained: true}}, readings)
	assert.Equal(t, []string{"c: the value is neither a number nor a word in its map"}, d.Explain())
	d.Decode("t", nil, noon, false)
	assert.Equal(t, sensors.Counts{Unavailable: 1, Bad: 1}, d.Counts(2))
}

func TestABatchIsBounded(t *testing.T) {
	d := listen(t, sensors.Spec{Format: "influx", Field: "v"}, sensors.Spec{Format: "influx", Field: "w"})
	readings := d.Decode("t", []byte(strings.Repeat("m v=1\n", 2*sensors.MaxBatch)+"m w=2"), noon, false)
	require.Len(t, readings, sensors.MaxBatch+2)
	assert.Equal(t, 1, readings[len(readings)-1].Sensor, "a flood for one sensor leaves room for the others")
	assert.EqualValues(t, 1, d.Counts(0).Bad)
}

func TestDecoderBytesCoversTheDecoder(t *testing.T) {
	specs := make([]sensors.Spec, 500)
	for i := range specs {
		specs[i] = sensors.Spec{Field: "v", Match: match{"a": "1", "b": "2", "c": "3"}, Map: map[string]float64{"heat": 1}}
	}
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	d, err := sensors.NewDecoder(specs, nil)
	require.NoError(t, err)
	runtime.GC()
	runtime.ReadMemStats(&after)
	assert.LessOrEqual(t, int(after.HeapAlloc-before.HeapAlloc), sensors.DecoderBytes(d.Specs()))
	runtime.KeepAlive(specs)
}

func TestTopicFilters(t *testing.T) {
	for filter, topics := range map[string][2]string{
		"a/b": {"a/b", "a a/b/ a/b/c A/b"}, "a/+": {"a/b a/", "a a/b/c"}, "a/#": {"a a/ a/b/c", "ab b/a"}, "+/+": {"/a a/b", "a $SYS/a"},
		"#": {"a /", "$SYS/a"}, "$SYS/#": {"$SYS/a", "a"}, "$share/g/a/+": {"a/b", "g/a/b"}, "": {"", "a"},
	} {
		d, err := sensors.NewDecoder([]sensors.Spec{{Topic: filter}}, nil)
		require.NoError(t, err)
		for i, list := range topics {
			for _, topic := range strings.Fields(list) {
				assert.Len(t, d.Decode(topic, []byte("1"), noon, false), 1-i, "%s and %s", filter, topic)
			}
		}
	}
}

func TestValidateNamesEveryKey(t *testing.T) {
	low, high := 2.0, 1.0
	spec := sensors.Spec{
		Topic: "a/#/b", Field: `a."b`, TimeField: "a..b", Match: match{"x[": "1"}, Min: &low, Max: &high,
		Scale: math.Inf(1), Offset: math.NaN(), Map: map[string]float64{"on": 1, "ON": 2},
	}
	var keys []string
	for line := range strings.Lines(spec.Validate().Error()) {
		keys = append(keys, line[:strings.Index(line, ":")])
	}
	assert.Equal(t, strings.Fields("topic field time_field match min scale offset map"), keys)
	assert.ErrorContains(t, sensors.Spec{Format: "xml"}.Validate(), "format:")
	assert.ErrorContains(t, sensors.Spec{Topic: "a+", Format: "senml"}.Validate(), "field:")
	assert.ErrorContains(t, sensors.Spec{Field: "a[*]"}.Validate(), "counting from 0")
}

var samplePayloads = []string{
	`21.5`, `ON`, `{"a":{"b.c":1,"d":[2,{"e":"3"}]},"":4,"x\"y":5,"at":"2026-10-25 02:30:00","n":null}`, `{"model":"TH","id":41,"t":6}`,
	"station=x&temp%66=52.7&rain=0", `{"idx":7,"svalue1":"21.5"}`,
	`[{"bn":"d:","bv":1,"bt":1.7e9,"n":"t","v":6},{"n":"u","vb":true}]`, "m,k=a\\ b v=8i,s=\"x\",w\\,x=t 1700000000\nn v=9",
}

func TestFieldsAreFoundAgainByTheirSettings(t *testing.T) {
	var values []float64
	for _, payload := range samplePayloads {
		for _, f := range sensors.Fields([]byte(payload)) {
			d := listen(t, sensors.Spec{Field: f.Path, Format: f.Format, Match: f.Match})
			readings := d.Decode("t", []byte(payload), noon, false)
			require.Len(t, readings, 1, "%+v", f)
			assert.Equal(t, f.Value, readings[0].Value)
			values = append(values, f.Value)
		}
	}
	assert.Equal(t, []float64{21.5, 1, 1, 2, 3, 4, 5, 6, 52.7, 0, 21.5, 7, 1, 8, 1, 9}, values)
	assert.Len(t, sensors.Fields([]byte(strings.Repeat("m v=1\n", 1000))), 256)
}

func FuzzDecode(f *testing.F) {
	for _, payload := range samplePayloads {
		f.Add([]byte(payload), "a.b.c")
	}
	for _, path := range []string{"a[*].v", "a[*]", "m.*", "*", `"m".*`, "$[*]", "a[*][0]"} {
		f.Add([]byte(`{"a":[{"v":1,"at":1772884800},1772888400,[2]],"m":{"2026-03-07 13:00:00":5}}`), path)
	}
	f.Fuzz(func(t *testing.T, payload []byte, path string) {
		specs := []sensors.Spec{
			{Topic: "t"}, {Topic: "t", Field: "a.d[-1].e", TimeField: "at"}, {Topic: "t", Field: "t", Match: match{"id": "41"}, Counter: true},
			{Topic: "t", Field: "d:t", Format: "senml"}, {Topic: "t", Field: "v", Format: "influx", Match: match{"k": "a b"}},
		}
		if spec := (sensors.Spec{Topic: "t", Field: path}); spec.Validate() == nil {
			specs = append(specs, spec)
		}
		for _, times := range []string{"", path, "a[*].at"} {
			if spec := (sensors.Spec{Topic: "t", Field: path, TimeField: times, Ahead: true}); spec.Validate() == nil {
				specs = append(specs, spec)
			}
		}
		for _, field := range sensors.Fields(payload) {
			specs = append(specs, sensors.Spec{Topic: "t", Field: field.Path, Format: field.Format, Match: field.Match})
		}
		d, err := sensors.NewDecoder(specs, nil)
		require.NoError(t, err)
		original, last := string(payload), int64(math.MinInt64)
		for _, r := range d.Decode("t", payload, noon, false) {
			require.True(t, r.Time >= last && !math.IsInf(r.Value, 0), "%+v", r)
			last = r.Time
		}
		require.Equal(t, original, string(payload))
	})
}

func BenchmarkDecode(b *testing.B) {
	payload := []byte(`{"Time":"2026-03-07T12:54:34","BME280":{"Temperature":21.3,"Humidity":48.2,"DewPoint":9.9,"Pressure":1013.2},"TempUnit":"C"}`)
	d := listen(b, sensors.Spec{Field: "BME280.Temperature", TimeField: "Time"}, sensors.Spec{Field: "BME280.Pressure", TimeField: "Time"})
	b.ReportAllocs()
	for b.Loop() {
		d.Decode("t", payload, noon, false)
	}
}
