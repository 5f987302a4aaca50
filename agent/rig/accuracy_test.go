package rig

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// The scorer fails when the error or the coverage on the public tasks leaves its limits.
func TestAccuracyOnThePublicTasks(t *testing.T) {
	scorer := testbed.Shared(t, "eval/score")
	if exec.Command("python3", "-c", "import tomllib").Run() != nil {
		t.Skip("the scorer needs Python 3.11")
	}
	table, err := exec.Command(scorer, testbed.Binary(t)).CombinedOutput()
	t.Logf("\n%s", table)
	require.NoError(t, err)
}
