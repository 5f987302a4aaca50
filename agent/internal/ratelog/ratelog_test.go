package ratelog

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestRepeatsAreLimitedAndCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		log := New(slog.New(slog.NewTextHandler(&out, nil)))
		for i := range 100 {
			log.With("attempt", i).Warn("disk full")
		}
		log.WithGroup("mqtt").Warn("another fault")
		assert.Equal(t, 5, strings.Count(out.String(), "disk full"))
		assert.Contains(t, out.String(), "another fault")

		out.Reset()
		time.Sleep(5 * time.Minute)
		log.Warn("disk full")
		log.Warn("disk full")
		assert.Equal(t, 1, strings.Count(out.String(), "disk full"))
		assert.Contains(t, out.String(), "suppressed=95")
	})
}
