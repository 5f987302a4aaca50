package rig

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const discoveryTopic = "homeassistant/device/inkling_test/config"

// A dashboard holds entities as Home Assistant does: one goes only when it is announced empty.
type dashboard map[string]map[string]any

// hear applies the next discovery message, and returns how many components it listed.
func (d dashboard) hear(s *site) int {
	components := decode[struct{ Components dashboard }](s.t, s.next(discoveryTopic).Payload).Components
	for key, component := range components {
		require.Contains(s.t, component, "platform")
		if d[key] = component; len(component) == 1 {
			delete(d, key)
		}
	}
	return len(components)
}

func TestHomeAssistant(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		const discovery = "\n[homeassistant]\ndiscovery = true\n"
		s.stateDir, s.mqtt = "", "max_payload = '1KiB'" // less than the discovery message
		s.body = softSensor + "[model.gone]\ntarget = 'b'\ninputs = ['a']" + discovery
		p, _ := s.start()
		entities := dashboard{}
		entities.hear(s)
		require.Len(t, entities, 8)
		assert.Equal(t, predictionTopic, entities["y_lower"]["state_topic"])
		assert.Equal(t, outcomeTopic, entities["y_anomaly"]["state_topic"])

		last := s.teach(0, 10)[8]
		s.publish("homeassistant/status", "online")
		assert.Equal(t, 8, dashboard{}.hear(s), "a restarted Home Assistant is told again")
		assert.Equal(t, last.Value, s.prediction().Value)
		p.stop()

		s.body = softSensor + discovery
		s.start()
		for listed := 0; len(entities) > 4 || listed > 4; {
			listed = entities.hear(s)
		}
		assert.Equal(t, []string{"y_anomaly", "y_lower", "y_prediction", "y_upper"}, slices.Sorted(maps.Keys(entities)))
		s.await("inkling/test/gone/availability", "")
		s.connect()
		assert.Equal(t, 4, dashboard{}.hear(s), "the retained message is the clean one")
	})
}
