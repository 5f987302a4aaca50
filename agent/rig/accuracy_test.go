package rig

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// Each scorer fails when a figure on its public tasks leaves its limits.
func TestAccuracyOnThePublicTasks(t *testing.T) {
	testbed.Slow(t)
	if exec.Command("python3", "-c", "import tomllib").Run() != nil {
		testbed.Lacks(t, "python", "the scorers need Python 3.11")
	}
	for scorer, flags := range map[string][]string{"score": {"--intervals"}, "day/score": nil, "alarms/score": nil} {
		t.Run(scorer, func(t *testing.T) {
			table, err := exec.Command(testbed.Shared(t, "eval/"+scorer), append(flags, testbed.Binary(t))...).CombinedOutput()
			t.Logf("\n%s", table)
			require.NoError(t, err)
		})
	}
}
