package setup

import (
	"crypto/sha256"
	"debug/buildinfo"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// unpack returns the folder that the tarball for a target holds.
func unpack(t *testing.T, target string) string {
	dir, name := t.TempDir(), "inkling_1.0.0_linux_"+target
	succeeds(t, command(dir, testbed.Program(t, "tar"), "-xzf", filepath.Join(dist(t), name+".tar.gz")))
	return filepath.Join(dir, name)
}

func TestDistIsTheSameFromAnotherFolder(t *testing.T) {
	testbed.Slow(t)
	elsewhere := t.TempDir()
	entries, err := os.ReadDir(checkout)
	require.NoError(t, err)
	for _, entry := range entries {
		if name := entry.Name(); name != "bin" && name != "dist" {
			succeeds(t, command(checkout, testbed.Program(t, "cp"), "-R", name, elsewhere))
		}
	}
	stale := write(t, filepath.Join(elsewhere, "dist", "inkling_0.9.0_armhf.deb"), "")
	succeeds(t, withEnv(command(elsewhere, "go", "run", "./cross", "dist", "-version", "1.0.0"), "TZ=Asia/Tokyo"))
	assert.NoFileExists(t, stale)

	sums := read(t, dist(t), "SHA256SUMS")
	assert.Equal(t, sums, read(t, elsewhere, "dist", "SHA256SUMS"))
	assert.Equal(t, 7, strings.Count(sums, "\n"))
	for line := range strings.Lines(sums) {
		name := strings.Fields(line)[1]
		assert.Equal(t, fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(read(t, dist(t), name))), name), line)
	}
}

func TestEachDependencyHasItsNotice(t *testing.T) {
	testbed.Slow(t)
	dir := unpack(t, "amd64")
	info, err := buildinfo.ReadFile(filepath.Join(dir, "inkling"))
	require.NoError(t, err)
	require.NotEmpty(t, info.Deps)
	notices := read(t, dir, "docs", "THIRD-PARTY-NOTICES")
	assert.Contains(t, notices, "==== Go: LICENSE")
	for _, module := range info.Deps {
		assert.Contains(t, notices, "==== "+module.Path+" "+module.Version+": ")
	}
}

func TestTheArmhfPackageHoldsTheARMv6Build(t *testing.T) {
	testbed.Slow(t)
	dir := t.TempDir()
	succeeds(t, command(dist(t), testbed.Program(t, "dpkg-deb"), "--extract", "inkling_1.0.0_armhf.deb", dir))
	info, err := buildinfo.ReadFile(filepath.Join(dir, "usr", "bin", "inkling"))
	require.NoError(t, err)
	assert.Contains(t, info.Settings, debug.BuildSetting{Key: "GOARM", Value: "6"})
}

// eachARM runs a subtest with the words that start each released ARM binary, on the oldest
// core that it is meant for.
func eachARM(t *testing.T, test func(t *testing.T, target string, program []string)) {
	for _, pi := range []struct{ target, emulator, core string }{
		{"armv6", "qemu-arm", "arm1176"},
		{"armv7", "qemu-arm", "cortex-a7"},
		{"arm64", "qemu-aarch64", "cortex-a53"},
	} {
		t.Run(pi.target, func(t *testing.T) {
			t.Parallel()
			test(t, pi.target, []string{testbed.Program(t, pi.emulator), "-cpu", pi.core, filepath.Join(unpack(t, pi.target), "inkling")})
		})
	}
}

func TestARMBinariesDoTheirJob(t *testing.T) {
	testbed.Slow(t)
	eachARM(t, func(t *testing.T, target string, program []string) {
		version := succeeds(t, command("", program[0], append(program[1:], "version")...))
		assert.Regexp(t, `^inkling 1\.0\.0, commit \w+, linux/`+target+`, `, version)
		doesItsJob(t, program...)
	})
}

var wholeTask = flag.Bool("whole-task", false, "replay every row under emulation, which takes a minute for each binary")

func TestARMReplayAgreesWithThisMachine(t *testing.T) {
	testbed.Slow(t)
	task := testbed.Shared(t, "eval/sml")
	rows := strings.SplitAfter(read(t, task, "data.csv"), "\n")
	if !*wholeTask {
		rows = rows[:400] // enough to fill the dictionaries and evict from them
	}
	data := write(t, filepath.Join(t.TempDir(), "data.csv"), strings.Join(rows, ""))
	replay := func(t *testing.T, program ...string) (values []float64) {
		out := succeeds(t, command(task, program[0], append(program[1:], "replay", "-c", "inkling.toml", data)...))
		for line := range strings.Lines(out) {
			var p struct{ Value float64 }
			require.NoError(t, json.Unmarshal([]byte(line), &p))
			values = append(values, p.Value)
		}
		return values
	}
	native := replay(t, testbed.Binary(t))
	require.Greater(t, len(native), len(rows)*9/10)
	eachARM(t, func(t *testing.T, _ string, program []string) {
		emulated := replay(t, program...)
		require.Len(t, emulated, len(native))
		var squares float64
		for i, value := range emulated {
			squares += (value - native[i]) * (value - native[i])
		}
		rms := math.Sqrt(squares / float64(len(native)))
		t.Logf("%.2g °C RMS over %d predictions", rms, len(native))
		assert.Less(t, rms, 0.05)
	})
}
