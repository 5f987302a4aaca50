package history_test

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

func TestHomeAssistantExport(t *testing.T) {
	const text = `entity_id,state,last_changed
sensor.power,about 5,2024-03-01T09:00:00.000Z
sensor.power,1.234,2024-03-01T10:00:00.000Z
sensor.power,unavailable,2024-03-01T10:20:00.500Z
weather.home,"rainy, windy",2024-03-01T08:00:00.000Z
input_text.rooms,"1,5",2024-03-01T08:00:00.000Z
switch.heater,off,2024-03-01T10:00:00.000Z
switch.heater,on,2024-03-01T10:10:00.000Z
`
	s := setup{specs: []sensors.Spec{{Name: "a", Column: "sensor.power", Match: map[string]string{"id": "7"}}, {Name: "state", Column: "switch.heater"}}}
	s.read(t, text).is(t, "2024-03-01 10:00:00 a=1.234", "2024-03-01 10:00:00 state=0", "2024-03-01 10:10:00 state=1", "2024-03-01 10:20:00.5 a=NaN")
	assert.ErrorContains(t, setup{specs: named("heater")}.read(t, text).err, `did you mean column = "switch.heater"?`)
}

func TestInfluxExport(t *testing.T) {
	const text = `#group,false,false,true,false,false,true,true,true
#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string
#default,_result,,,,,,,
,result,table,_start,_time,_value,_field,_measurement,site
,,0,2024-01-01T00:00:00Z,2024-03-01T10:00:00Z,900,rpm,pump,south
,,1,2024-01-01T00:00:00Z,2024-03-01T10:02:00Z,1450,rpm,pump,north
,,1,2024-01-01T00:00:00Z,2024-03-01T10:03:00Z,,rpm,pump,north

#group,false,false,true,true,false,false
#datatype,string,long,string,string,boolean,dateTime:RFC3339
#default,_result,,,,,
,result,table,_measurement,_field,_value,_time
,,2,pump,running,true,2024-03-01T10:01:00Z
,,3,fan,rpm,12,2024-03-01T10:01:00Z
`
	north := sensors.Spec{Name: "a", Format: "influx", Field: "rpm", Match: map[string]string{"site": "north"}}
	got := setup{specs: []sensors.Spec{north, {Name: "running"}}}.read(t, text)
	assert.Empty(t, got.is(t, "2024-03-01 10:01:00 running=1", "2024-03-01 10:02:00 a=1450").warnings)

	mixed := setup{specs: named("rpm")}.read(t, text)
	assert.Equal(t, "900 12 1450", mixed.values())
	assert.Contains(t, mixed.warnings, `match = { site = "north" }`)

	north.Match["site"] = "west"
	assert.ErrorContains(t, setup{specs: []sensors.Spec{north}}.read(t, text).err, "satisfies its match")
}

func TestMatchPicksRowsOfAWideTable(t *testing.T) {
	spec := sensors.Spec{Name: "a", Match: map[string]string{"host": "pi"}}
	const text = "name,time,host,a\ncpu,1710370800000000000,nas,1\ncpu,1710370800000000000,pi,2\n"
	setup{specs: []sensors.Spec{spec}}.read(t, text).is(t, "2024-03-13 23:00:00 a=2")
}

var listening = setup{specs: []sensors.Spec{{Name: "a", Topic: "shed/é", Field: "t"}}}

func TestCaptures(t *testing.T) {
	const first = `{"tst":"2024-03-14T00:00:00.000000Z+0100","topic":"shed/\u00e9","retain":0,"payload":"{\"t\":1.5}"}`
	const second = `{"payload":{"t":2},"retain":0,"topic":"shed/é","tst":1710376200}`
	for name, text := range map[string]string{
		"lines":   first + "\n" + second + "\n",
		"damaged": "Client connected\n" + first + "\n" + second[:20] + "\n\n" + second + "\n" + first[:70],
		"array":   "[" + first + "," + second + "]",
		"pretty":  "[\n  " + first + ",\n  {\n    \"payload\": {\n      \"t\": 2\n    },\n    \"topic\": \"shed/é\", \"tst\": 1710376200\n  }\n]\n",
		"gzip":    zipped(first + "\r\n" + second),
	} {
		t.Run(name, func(t *testing.T) {
			got := listening.read(t, text).is(t, "2024-03-13 23:00:00 a=1.5", "2024-03-14 00:30:00 a=2")
			assert.Equal(t, name == "damaged", got.warnings != "", got.warnings)
		})
	}
	small := listening
	small.options.MaxPayload = 8
	assert.Contains(t, small.read(t, first+"\n"+second).is(t, "2024-03-14 00:30:00 a=2").warnings, "max_payload: 1")
	assert.Contains(t, listening.read(t, strings.Replace(second, "shed", "barn", 1)).warnings, "sensor a got no reading")
	assert.ErrorContains(t, setup{}.read(t, first).err, "read by topic")
	assert.ErrorContains(t, listening.read(t, `{"time":"2024-03-13","t":1}`).err, "not a capture")
}

func TestACaptureIsReadAsItArrives(t *testing.T) {
	pipe, feed := io.Pipe()
	defer feed.Close()
	send := func(payload string) {
		go fmt.Fprintf(feed, `{"tst":1710376200,"topic":"shed/é","retain":1,"payload":%s}`+"\n", payload)
	}
	var reasons []string
	explain := func(file string, line int, topic, reason string) {
		reasons = append(reasons, fmt.Sprint(file, ":", line, " ", topic, " ", reason))
	}
	send("null")
	r, err := history.Open([]string{"-"}, listening.decoder(t), history.Options{Stdin: pipe, Explain: explain})
	require.NoError(t, err)
	defer r.Close()
	_, readings, err := r.Next()
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprint([]sensors.Reading{{Time: 1710376200e9, Value: math.NaN(), Retained: true}}), fmt.Sprint(readings))

	send(`{"u":1}`)
	_, readings, err = r.Next()
	require.NoError(t, err)
	assert.Empty(t, readings)
	assert.Equal(t, []string{`standard input:2 shed/é a: the message has no field "t"`}, reasons)
}

func TestAnAttributeOfAnEntity(t *testing.T) {
	const text = "entity_id,state,last_changed,current_temperature\nclimate.hall,heat,2024-03-13T10:00:00Z,18.5\n" +
		"climate.hall,unavailable,2024-03-13T11:00:00Z,\nsensor.yard,6,2024-03-13T10:30:00Z\n"
	specs := []sensors.Spec{{Name: "hall", Column: "climate.hall", Attribute: "current_temperature"}, {Name: "yard", Column: "sensor.yard"}}
	setup{specs: specs}.read(t, text).is(t, "2024-03-13 10:00:00 hall=18.5", "2024-03-13 10:30:00 yard=6", "2024-03-13 11:00:00 hall=NaN")
	specs[0].Attribute = "humidity"
	assert.ErrorContains(t, setup{specs: specs[:1]}.read(t, text).err, `no column for its attribute "humidity"`)
}

func TestTimesThatRunAcross(t *testing.T) {
	const text = "entity_id;type;2024-03-13T10:00:00Z;2024-03-13T11:00:00Z\nsensor.grid;consumption;0,5;1\n;total;3\n"
	specs := []sensors.Spec{{Name: "grid", Column: "sensor.grid"}, {Name: "total"}}
	setup{specs: specs}.read(t, text).is(t, "2024-03-13 10:00:00 grid=0.5", "2024-03-13 10:00:00 total=3", "2024-03-13 11:00:00 grid=1")
	assert.ErrorContains(t, setup{}.read(t, text).err, `"sensor.grid"`)
	setup{specs: named("4")}.read(t, "x,2024-03-13,2024-03-14,1\nx,2024-03-14,2024-03-15,2\n").is(t, "2024-03-13 00:00:00 4=1", "2024-03-14 00:00:00 4=2")
}
