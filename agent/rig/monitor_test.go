package rig

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnAlarmIsRetainedAndOutlivesARestart(t *testing.T) {
	s := embeddedSite(t)
	s.body = "[sensor.freezer]\ntopic = 'in'\nfield = 'c'\ntime_field = 't'\nunit = '°C'\n[monitor.y]\nsensors = ['freezer']\nlearn_for = '3h'\n"
	const topic = "inkling/test/y/alarm"
	type alarm struct{ Time, State, Text string }
	now := time.Date(2025, 6, 2, 0, 0, 0, 0, time.UTC).Unix()
	send := func(minutes int, warmer float64) alarm {
		for range minutes {
			now += 60
			s.publish("in", fmt.Sprintf(`{"t":%d,"c":%.2f}`, now, -19+math.Sin(float64(now))+warmer))
		}
		return decode[alarm](t, s.next(topic).Payload)
	}
	p, _ := s.start()
	require.Equal(t, "learning", send(1, 0).State)
	require.Equal(t, "ok", send(200, 0).State)
	raised := send(20, 10)
	require.Regexp(t, `^freezer is -[\d.]+ °C, where -20 to -18 °C is usual$`, raised.Text)
	s.requireWithinPlan(p)
	p.stop()

	s.connect()
	assert.True(t, s.next(topic).Retained)
	s.start()
	assert.Equal(t, raised, send(0, 0))
	assert.Equal(t, "ok", send(60, 0).State)
}
