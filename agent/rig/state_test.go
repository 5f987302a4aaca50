package rig

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

func (s *site) checkpoint() string { return filepath.Join(s.stateDir, "checkpoint") }

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

// train runs the agent from start to stop, on rows [from, to).
func (s *site) train(from, to int) []prediction {
	s.t.Helper()
	p, st := s.start()
	require.Equal(s.t, from, st.Models["y"].Samples)
	predictions := s.teach(from, to)
	p.stop()
	s.await(availabilityTopic, "offline")
	return predictions
}

func TestResumingGivesTheSamePredictions(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		interrupted := append(s.train(0, 300), s.train(300, 600)...)
		s.stateDir = ""
		assert.Equal(t, s.train(0, 600), interrupted)
	})
}

func TestKilledAtAnyMomentItComesBackTrained(t *testing.T) {
	s := embeddedSite(t)
	s.top = "checkpoint_every = '1s'"
	p, _ := s.start()
	s.teach(0, 200)
	sensor, trained := dialSensor(t, s.broker), 1
	for round := range 6 {
		// Keep it learning until a checkpoint is being written or has just been, and strike then.
		before, _ := os.Stat(s.checkpoint())
		for began := time.Now(); ; time.Sleep(200 * time.Microsecond) {
			require.Less(t, time.Since(began), longestWait)
			sensor.burst(round, round+1, rowMessage)
			_, err := os.Stat(s.checkpoint() + ".tmp")
			if now, _ := os.Stat(s.checkpoint()); round > 0 && err == nil || now != nil && !os.SameFile(before, now) {
				break
			}
		}
		p.kill()
		s.await(availabilityTopic, "offline")  // the will
		_ = os.Remove(s.checkpoint() + ".tmp") // or the next round would strike at once

		var st status
		p, st = s.start()
		require.GreaterOrEqual(t, st.Models["y"].Samples, trained)
		require.NotContains(t, p.log(), "ERROR")
		trained = st.Models["y"].Samples
	}
}

func TestNothingIsWrittenWithoutNews(t *testing.T) {
	s := embeddedSite(t)
	s.train(0, 10)
	saved := readFile(t, s.checkpoint())
	s.train(10, 10)
	assert.Equal(t, saved, readFile(t, s.checkpoint()))
	assert.NoFileExists(t, s.checkpoint()+".previous")
}

func TestCorruptCheckpointGivesWayToThePrevious(t *testing.T) {
	s := embeddedSite(t)
	s.train(0, 10)
	for i, damage := range []func([]byte) []byte{
		func(file []byte) []byte { return file[:len(file)/2] },
		func(file []byte) []byte { file[len(file)/2] ^= 1; return file },
	} {
		s.train(10, 20)
		damaged := damage(readFile(t, s.checkpoint()))
		require.NoError(t, os.WriteFile(s.checkpoint(), damaged, 0o600))
		p, st := s.start()
		assert.Equal(t, 10, st.Models["y"].Samples)
		assert.Contains(t, p.log(), "unusable, and is set aside")
		assert.Equal(t, damaged, readFile(t, fmt.Sprintf("%s.corrupt-%d", s.checkpoint(), i+1)))
		p.stop()
	}
}

func TestNewerCheckpointIsLeftUntouched(t *testing.T) {
	s := embeddedSite(t)
	s.train(0, 10)
	newer := readFile(t, s.checkpoint())
	body := newer[:len(newer)-4]
	body[8]++ // the format's version
	binary.LittleEndian.PutUint32(newer[len(body):], crc32.ChecksumIEEE(body))
	require.NoError(t, os.WriteFile(s.checkpoint(), newer, 0o600))

	p, st := s.start()
	assert.Contains(t, st.Checkpoint.Error, "newer version")
	s.teach(0, 10)
	p.stop()
	_, stderr, status := execute(t, "replay", "--save", "-c", s.config(), rowsFile(t, 10))
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "newer version")
	assert.Equal(t, newer, readFile(t, s.checkpoint()))
}

func TestTwoAgentsCannotShareAFolder(t *testing.T) {
	s := embeddedSite(t)
	s.start()
	for _, args := range [][]string{{"run"}, {"replay", "--save", rowsFile(t, 10)}} {
		_, stderr, status := execute(t, append(args, "-c", s.config())...)
		assert.Equal(t, 1, status)
		assert.Contains(t, stderr, "in use by another inkling")
	}
	s.teach(0, 3) // undisturbed
}

// requireSurvivesDisk runs a trained agent whose checkpoints cannot be written.
func (s *site) requireSurvivesDisk(cmd *exec.Cmd, cause string) {
	saved := readFile(s.t, s.checkpoint())
	p := launch(s.t, cmd)
	require.Equal(s.t, 50, s.awaitOnline().Models["y"].Samples)
	s.teach(50, 60)
	p.awaitLog("cannot save a checkpoint")
	require.Contains(s.t, p.log(), cause)
	s.teach(60, 70)
	p.stop()
	require.Equal(s.t, saved, readFile(s.t, s.checkpoint()))
	require.NoFileExists(s.t, s.checkpoint()+".tmp")
}

func TestFullDisk(t *testing.T) {
	s := embeddedSite(t)
	s.train(0, 50)
	s.top = "checkpoint_every = '1s'"
	// A limit on file size cuts the write short as a full disk does, and needs no mount.
	limited := append([]string{"-c", `ulimit -f 16 && exec "$@"`, "sh"}, s.command().Args...)
	s.requireSurvivesDisk(exec.Command("sh", limited...), "file too large")
}

func TestReadOnlyFolder(t *testing.T) {
	s := embeddedSite(t)
	dir := openFolder(t)
	s.stateDir = filepath.Join(dir, "state")
	s.train(0, 50)
	s.top = "checkpoint_every = '1s'"
	program, config := filepath.Join(dir, "inkling"), filepath.Join(dir, "inkling.toml")
	// Were this process to write the program, a parallel test's fork could hold it open and busy.
	require.NoError(t, exec.Command("cp", testbed.Binary(t), program).Run())
	require.NoError(t, os.WriteFile(config, []byte(s.configText()), 0o644))
	for path, mode := range map[string]os.FileMode{program: 0o555, config: 0o444, s.checkpoint(): 0o444, s.stateDir: 0o555} {
		require.NoError(t, os.Chmod(path, mode))
	}
	defer os.Chmod(s.stateDir, 0o755)

	cmd := exec.Command(program, "run", "-c", config)
	if os.Geteuid() == 0 { // root may write anywhere
		const nobody = 65534
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	s.requireSurvivesDisk(cmd, "permission denied")
}

func TestEditingTheConfigKeepsWhatItCan(t *testing.T) {
	s := embeddedSite(t)
	s.train(0, 50)
	s.body = strings.Replace(softSensor, `topic = "plant/row"`, "topic = '+/row'\nunit = 'K'", 1) +
		"coverage = 0.8\nbudget = 32\n[model.b]\ntarget = 'b'\ninputs = ['a']"
	s.train(50, 60)

	s.body = strings.Replace(s.body, `["a", "b"]`, `["a"]`, 1)
	s.train(60, 70)

	saved := readFile(t, s.checkpoint())
	s.body = strings.Replace(s.body, "coverage = 0.8", "every = '1h'", 1)
	p, st := s.start()
	assert.Equal(t, 0, st.Models["y"].Samples)
	assert.Equal(t, 20, st.Models["b"].Samples)
	assert.Regexp(t, `model=y reason=".*every changed`, p.log())
	p.stop()
	assert.Equal(t, saved, readFile(t, s.checkpoint()+".replaced-1"))
	assert.NoFileExists(t, s.checkpoint()+".replaced-2")
}

func rowsTable(from, to int) string {
	var table strings.Builder
	if from == 0 {
		table.WriteString("time,a,b,y\n")
	}
	for i := from; i < to; i++ {
		a, b, y := row(i)
		fmt.Fprintf(&table, "%s,%g,%g,%g\n", time.Unix(1.7e9+int64(i), 0).UTC().Format(time.RFC3339), a, b, y)
	}
	return table.String()
}

func rowsFile(t *testing.T, rows int) string { return writeFile(t, "rows.csv", rowsTable(0, rows)) }

func TestReplayWarmStartsRun(t *testing.T) {
	s := embeddedSite(t)
	want := s.train(0, 320)[299:]
	earlier := readFile(t, s.checkpoint())
	_, stderr, status := execute(t, "replay", "--save", "-c", s.config(), rowsFile(t, 300))
	require.Zero(t, status)
	assert.Contains(t, stderr, s.checkpoint())
	assert.Equal(t, earlier, readFile(t, s.checkpoint()+".replaced-1"))
	for i, got := range s.train(300, 320) { // the bounds follow the hour, which differs
		assert.Equal(t, want[i].Value, got.Value)
		assert.InDelta(t, *want[i].Upper, *got.Upper, 0.1)
	}
}
