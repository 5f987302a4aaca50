package rig

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const (
	// longestWait bounds every wait. It is long because test machines are often busy.
	longestWait = 90 * time.Second
	mebibyte    = 1 << 20
)

// A process is the binary, running until the test ends.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	stderr string // a file
	exited chan struct{}
}

func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	require.NoError(t, err)
	defer stderr.Close()
	if cmd.Stderr == nil {
		cmd.Stderr = stderr
	}
	require.NoError(t, cmd.Start())
	p := &process{t, cmd, stderr.Name(), make(chan struct{})}
	go func() {
		_ = cmd.Wait() // ProcessState has the result
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%s wrote:\n%s", cmd, p.log())
		}
	})
	return p
}

// execute runs a command to its end.
func execute(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out strings.Builder
	cmd := exec.Command(testbed.Binary(t), args...)
	cmd.Stdout = &out
	p := launch(t, cmd)
	status = p.wait()
	return out.String(), p.log(), status
}

func (p *process) log() string {
	text, err := os.ReadFile(p.stderr)
	require.NoError(p.t, err)
	return string(text)
}

func (p *process) awaitLog(text string) {
	p.t.Helper()
	eventually(p.t, "a log line with "+text, func() bool { return strings.Contains(p.log(), text) })
}

func eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for began := time.Now(); !condition(); time.Sleep(5 * time.Millisecond) {
		require.Less(t, time.Since(began), longestWait, "waiting for %s", what)
	}
}

func (p *process) wait() (status int) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(longestWait):
		p.t.Fatal("the process did not end")
	}
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) signal(s syscall.Signal) { require.NoError(p.t, p.cmd.Process.Signal(s)) }

// stop ends the agent as systemd does, and returns how long that took.
func (p *process) stop() time.Duration {
	p.t.Helper()
	began := time.Now()
	p.signal(syscall.SIGTERM)
	require.Zero(p.t, p.wait())
	return time.Since(began)
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.exited
}

// processorTime is known once the process has ended.
func (p *process) processorTime() time.Duration {
	return p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()
}

// memory returns the resident bytes, now and at their peak.
func (p *process) memory() (now, peak int64) {
	p.t.Helper()
	if runtime.GOOS != "linux" {
		p.t.Skip("memory is read from Linux's /proc")
	}
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	require.NoError(p.t, err)
	field := func(name string) int64 {
		match := regexp.MustCompile(name + `:\s*(\d+) kB`).FindSubmatch(text)
		require.NotNil(p.t, match, "the process has ended")
		kibibytes, _ := strconv.ParseInt(string(match[1]), 10, 64)
		return kibibytes << 10
	}
	return field("VmRSS"), field("VmHWM")
}

func formatBytes(n int64) string { return fmt.Sprintf("%.2f MiB", float64(n)/mebibyte) }
