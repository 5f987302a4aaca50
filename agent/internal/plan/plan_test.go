package plan

import (
	"encoding/json"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
)

// manyModels has long names, of a character that JSON spends six bytes on.
func manyModels(t *testing.T, count int) *config.Config {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, "[sensor.%q]\n[model.%[1]q]\ntarget = %[1]q\nevery = '1m'\nhorizon = '1m'\nbudget = 4\n",
			fmt.Sprint(strings.Repeat("<", 120), i))
	}
	cfg, err := config.Parse("test.toml", []byte(text.String()))
	require.NoError(t, err)
	return cfg
}

func TestPartsAddUp(t *testing.T) {
	p := For(manyModels(t, 3))
	var models int64
	for _, m := range p.Models {
		models += m.Bytes
	}
	assert.Equal(t, models, p.ModelBytes)
	assert.Equal(t, p.TotalBytes, p.ModelBytes+p.SensorBytes+p.CheckpointBytes+p.QueueBytes+p.ProgramBytes)
}

func TestLargestMessageCoversTheStatus(t *testing.T) {
	cfg := manyModels(t, 100)
	engine, err := agent.New(cfg, nil, agent.Live)
	require.NoError(t, err)
	status, err := json.Marshal(engine.Status(0))
	require.NoError(t, err)
	assert.Less(t, len(status), LargestMessage(cfg))
}

func TestEnforceSetsTheRuntimesLimit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	For(manyModels(t, 1)).Enforce()
	assert.EqualValues(t, (32-9)<<20, debug.SetMemoryLimit(-1))
}
