package rig

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

func TestABrokersLimitsCostNoPredictions(t *testing.T) {
	for setting, c := range map[string]struct{ mqtt, body, log string }{
		"max_inflight_messages 1":  {mqtt: "qos = 2"},
		"max_inflight_messages 10": {mqtt: "qos = 2"},
		"retain_available false":   {log: "retains no messages"},
		"max_qos 0":                {log: "highest QoS"},
		"max_qos 1":                {mqtt: "qos = 2", log: "highest QoS"},
		"max_packet_size 1800":     {body: "[homeassistant]\ndiscovery = true", log: "too large for the broker"},
	} {
		t.Run(setting, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, testbed.Mosquitto(t, setting))
			s.mqtt, s.body = c.mqtt, s.body+c.body
			p, _ := s.start()
			if c.body != "" {
				p.awaitLog(c.log) // rows sent while it connects again would be lost to it
			}
			s.teach(0, 2)
			p.awaitLog(c.log)
			s.teach(2, 60)
			assert.NotContains(t, p.log(), "client id")
		})
	}
}

func TestOverlappingFiltersCountEachMessageOnce(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		s.body = "[sensor.a]\ntopic = '+/row'\nfield = 'a'\n[sensor.y]\ntopic = 'plant/+'\nfield = 'y'\n[model.y]\ntarget = 'y'\ninputs = ['a']"
		p, _ := s.start()
		s.teach(0, 100)
		p.stop()
		_, st := s.start()
		assert.EqualValues(t, 100, st.Models["y"].Steps)
	})
}
