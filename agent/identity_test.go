package agent

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestDurationsAreSpeltAsInReleasedCheckpoints(t *testing.T) {
	for _, text := range []string{"0s", "500ms", "30s", "1m30s", "90m", "1h0m1s", "24h", "168h"} {
		d, err := time.ParseDuration(text)
		assert.NoError(t, err)
		assert.Equal(t, text, savedDuration(d))
	}
}
