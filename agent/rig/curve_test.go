package rig

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestThreeLiveCurvesAreRetainedAndStayWithinThePlan(t *testing.T) {
	s := embeddedSite(t)
	s.body = `[homeassistant]
discovery = true
[sensor.pv]
topic = "roof"
field = "w"
time_field = "t"
unit = "W"
[sensor.sun]
topic = "weather"
field = "watts.*"
ahead = true
`
	for _, name := range []string{"y", "b", "c"} {
		s.body += "[model." + name + "]\ntarget = 'pv'\ninputs = ['sun']\nevery = '15m'\nhorizon = '24h'\ncurve = true\n"
	}
	const topic, steps, quarter = "inkling/test/y/curve", 300, 900
	first := time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC).Unix()
	p, _ := s.start()
	s.publish("weather", fmt.Sprintf(`{"watts":{"%d":0,"%d":500}}`, first, first+2*steps*quarter))
	type curve struct {
		Time                 time.Time
		Values, Lower, Upper []float64
		Ready                bool
		Missing              []string
	}
	var last curve
	for i := range int64(steps) {
		s.publish("roof", fmt.Sprintf(`{"t":%d,"w":%d}`, first+i*quarter, 100+i%96))
		for i > 20 && last.Time.Unix() < first+(i-1)*quarter {
			last = decode[curve](t, s.next(topic).Payload)
		}
	}
	assert.True(t, last.Ready)
	assert.Empty(t, last.Missing)
	require.Len(t, last.Upper, 96)
	assert.InDelta(t, 100+(steps-1+40)%96, last.Values[40], 5)
	s.requireWithinPlan(p)

	s.connect()
	assert.True(t, s.next(topic).Retained)
}
