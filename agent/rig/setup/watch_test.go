package setup

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

func TestWatchShowsLiveReadingsAndReasons(t *testing.T) {
	testbed.EachBroker(t, func(t *testing.T, b *testbed.Broker) {
		path := filepath.Join(t.TempDir(), "inkling.toml")
		config := fmt.Sprintf("[mqtt]\nbroker = %q\n[sensor.room]\ntopic = 'shed/+'\nfield = 't'\n", b.URL())
		require.NoError(t, os.WriteFile(path, []byte(config), 0o600))
		chatter(t, b, "shed/good", `{"t":21.5}`)
		chatter(t, b, "shed/cut", `{"t":2`)

		watch := exec.CommandContext(t.Context(), testbed.Binary(t), "watch", "-c", path)
		stdout, err := watch.StdoutPipe()
		require.NoError(t, err)
		stderr, err := watch.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, watch.Start())
		defer time.AfterFunc(30*time.Second, func() { _ = watch.Process.Kill() }).Stop()

		reading, _ := bufio.NewReader(stdout).ReadString('\n')
		assert.Contains(t, reading, `"sensor":"room","value":21.5}`)
		explained := false
		for lines := bufio.NewScanner(stderr); !explained && lines.Scan(); {
			explained = lines.Text() == `"shed/cut": room: the JSON is cut short; the payload was "{\"t\":2"`
		}
		assert.True(t, explained)
		require.NoError(t, watch.Process.Signal(os.Interrupt))
		assert.NoError(t, watch.Wait())
	})
}
