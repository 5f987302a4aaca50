package rig

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStatusAsksTheBrokerAndLeavesTheAgentAlone(t *testing.T) {
	s := embeddedSite(t)
	s.body += "[sensor.lost]\ntopic = 'nowhere'"
	_, stderr, exit := execute(t, "status", "-c", s.config())
	assert.Equal(t, 1, exit)
	assert.Contains(t, stderr, `no agent named "test"`)

	p, _ := s.start()
	stdout, stderr, exit := execute(t, "status", "-c", s.config())
	assert.Zero(t, exit, stderr)
	assert.Regexp(t, `^test is online(.|\n)*model y +waiting(.|\n)*sensor lost +never heard on nowhere\n +→ check`, stdout)
	s.teach(0, 3)
	assert.NotContains(t, p.log(), "lost the connection")

	p.stop()
	stdout, _, exit = execute(t, "status", "--json", "-c", s.config())
	assert.Equal(t, 1, exit)
	got := decode[struct {
		Online bool
		Status status
	}](t, []byte(stdout))
	assert.Equal(t, []any{false, 1}, []any{got.Online, got.Status.Connections})
}

func TestCheckRefusesWhatHomeAssistantWouldButTheAgentRuns(t *testing.T) {
	s := embeddedSite(t)
	s.body = "[homeassistant]\ndiscovery = true\n[sensor.y]\ntopic = 'in'\nunit = 'kW'\ndevice_class = 'energy'\n[model.y]\ntarget = 'y'\nevery = '1h'\nhorizon = '1h'"
	_, stderr, exit := execute(t, "check", "-c", s.config())
	assert.Equal(t, 2, exit)
	assert.Contains(t, stderr, "sensor.y.device_class")
	p, _ := s.start()
	p.awaitLog("device class is left out")
}
