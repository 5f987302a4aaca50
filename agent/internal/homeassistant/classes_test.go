package homeassistant

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
)

func TestPairsThatHomeAssistantRejects(t *testing.T) {
	for pair, rejected := range map[[2]string]bool{
		{"energy", "kW"}: true, {"occupancy", ""}: true, {"temperature", "C"}: true, {"ph", "pH"}: true, {"Power", "W"}: true, {"timestamp", "s"}: true,
		{"energy", "kWh"}: false, {"power", ""}: false, {"pm25", "\u00b5g/m³"}: false, {"monetary", "EUR"}: false, {"", "x"}: false, {"newer", "x"}: false,
	} {
		assert.Equal(t, rejected, Rejection(pair[0], pair[1]) != "", pair)
	}
}

func TestARejectedClassIsNamedAndLeftOut(t *testing.T) {
	cfg, err := config.Parse("t", []byte("[sensor.p]\nunit = 'kW'\ndevice_class = 'energy'\n[sensor.q]\ndevice_class = 'door'\n[model.m]\ntarget = 'p'\ninputs = ['q']"))
	require.NoError(t, err)
	faults, _ := Check(cfg)
	assert.Regexp(t, `^sensor.p.device_class: .*use one of kWh.*$`, faults.Error())
	assert.NotContains(t, string(New(cfg, "").Config()), `"energy"`)
}
