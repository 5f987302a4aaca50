package setup

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const longestWait = time.Minute

// checkout is the project's top folder, and scratch lasts as long as the test process.
var checkout, scratch string

func TestMain(m *testing.M) {
	var err error
	if checkout, err = testbed.Root(); err == nil {
		scratch, err = os.MkdirTemp("", "inkling-setup")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// command prepares a program to run in dir.
func command(dir, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd
}

func withEnv(cmd *exec.Cmd, settings ...string) *exec.Cmd {
	cmd.Env = append(cmd.Environ(), settings...)
	return cmd
}

// succeeds returns what cmd printed on stdout.
func succeeds(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	require.NoError(t, err, "%s\n%s%s", cmd, out, &stderr)
	return strings.TrimSpace(string(out))
}

// fails returns all that cmd printed.
func fails(t *testing.T, status int, cmd *exec.Cmd) string {
	t.Helper()
	out, _ := cmd.CombinedOutput()
	require.Equal(t, status, cmd.ProcessState.ExitCode(), "%s\n%s", cmd, out)
	return string(out)
}

func write(t *testing.T, path, text string) string {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

var buildRelease = sync.OnceValue(func() error {
	for _, cmd := range []*exec.Cmd{
		command(checkout, "go", "build", "-o", filepath.Join(scratch, "cross"), "./cross"),
		command(checkout, filepath.Join(scratch, "cross"), "dist", "-version", "1.0.0", "-o", filepath.Join(scratch, "dist")),
	} {
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", cmd, err, out)
		}
	}
	return nil
})

// dist returns the folder that holds release 1.0.0, built once.
func dist(t *testing.T) string {
	t.Helper()
	require.NoError(t, buildRelease())
	return filepath.Join(scratch, "dist")
}

// cross prepares that program to use the packages of dist.
func cross(t *testing.T, args ...string) *exec.Cmd {
	return command(checkout, filepath.Join(scratch, "cross"), append(args, "-packages", dist(t))...)
}

// agentConfig is for a soft sensor that learns y from x.
func agentConfig(b *testbed.Broker, stateDir string) string {
	return fmt.Sprintf(`name = "pi"
state_dir = %q
mqtt.broker = %q
sensor.x = { topic = "bench", field = "x" }
sensor.y = { topic = "bench", field = "y" }
model.double = { target = "y", inputs = ["x"] }
`, stateDir, b.URL())
}

// A session is a running agent and a client that hears it.
type session struct {
	*testbed.Client
	t *testing.T
	// stop ends the agent, which must exit well.
	stop func()
}

// startAgent returns once the agent is online.
func startAgent(t *testing.T, b *testbed.Broker, agent *exec.Cmd) session {
	t.Helper()
	s := session{Client: testbed.Connect(t, b, "inkling/#"), t: t}
	var log strings.Builder
	agent.Stderr = &log
	require.NoError(t, agent.Start())
	s.stop = sync.OnceFunc(func() {
		assert.NoError(t, agent.Process.Signal(syscall.SIGTERM))
		if assert.NoError(t, agent.Wait()); t.Failed() {
			t.Logf("the agent's log:\n%s", &log)
		}
	})
	t.Cleanup(s.stop)
	for string(s.next("/availability")) != "online" {
	}
	return s
}

// next returns the payload of the next message whose topic ends as given.
// It passes over retained ones, which an earlier agent left.
func (s session) next(suffix string) []byte {
	s.t.Helper()
	for timeout := time.After(longestWait); ; {
		select {
		case m := <-s.Messages:
			if !m.Retained && strings.HasSuffix(m.Topic, suffix) {
				return m.Payload
			}
		case <-timeout:
			s.t.Fatalf("nothing came on %s", suffix)
		}
	}
}

func (s session) nextPrediction() float64 {
	s.t.Helper()
	var p struct{ Value float64 }
	require.NoError(s.t, json.Unmarshal(s.next("/prediction"), &p))
	return p.Value
}

// teach gives the agent of agentConfig examples of y = 2x.
func (s session) teach() {
	s.t.Helper()
	for i := range 100 {
		x := i * 7 % 10
		require.NoError(s.t, s.Publish("bench", fmt.Sprintf(`{"x":%d,"y":%d}`, x, 2*x)))
		if i > 0 {
			s.nextPrediction()
		}
	}
}

// examine checks that the agent knows y = 2x, far from its last label, and stops it.
func (s session) examine() {
	s.t.Helper()
	require.NoError(s.t, s.Publish("bench", `{"x":8}`))
	assert.InDelta(s.t, 16, s.nextPrediction(), 1)
	s.stop()
}

// doesItsJob runs the agent that the words start against Mosquitto.
func doesItsJob(t *testing.T, program ...string) {
	t.Helper()
	b, dir := testbed.Mosquitto(t), t.TempDir()
	config := write(t, filepath.Join(dir, "inkling.toml"), agentConfig(b, dir))
	s := startAgent(t, b, command(dir, program[0], append(program[1:], "run", "-c", config)...))
	s.teach()
	s.examine()
}
