//go:build unix

package store

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type fixture struct {
	*Store
	t      *testing.T
	dir    string
	logged strings.Builder
}

// newFixture opens a new folder and saves the states in turn.
func newFixture(t *testing.T, states ...string) *fixture {
	f := &fixture{t: t, dir: filepath.Join(t.TempDir(), "state", "inkling")}
	var err error
	f.Store, err = Open(f.dir, 1, slog.New(slog.NewTextHandler(&f.logged, nil)))
	require.NoError(t, err)
	t.Cleanup(f.Close)
	for _, state := range states {
		require.NoError(t, f.Save(Checkpoint{State: []byte(state)}))
	}
	return f
}

func (f *fixture) latest() (state string) {
	_, err := f.Load(nil, func(c Checkpoint) error {
		if string(c.State) == "refused" {
			return errors.New("the engine said no")
		}
		state = string(c.State)
		return nil
	})
	require.NoError(f.t, err)
	return state
}

func (f *fixture) files() (names []string) {
	entries, err := os.ReadDir(f.dir)
	require.NoError(f.t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestSaveKeepsThePreviousOne(t *testing.T) {
	assert.Empty(t, newFixture(t).latest())
	f := newFixture(t, "one", "two", "three")
	assert.Equal(t, "three", f.latest())
	assert.Equal(t, []string{"checkpoint", "checkpoint.previous"}, f.files())
	assert.Empty(t, f.logged.String())
}

func TestCrashesDuringSave(t *testing.T) {
	f := newFixture(t, "one", "two")
	require.NoError(t, os.WriteFile(f.path(temporaryName), []byte("INKL"), 0o600))
	assert.Equal(t, "two", f.latest(), "killed while writing")
	require.NoError(t, os.Rename(f.Path(), f.path(previousName)))
	assert.Equal(t, "two", f.latest(), "killed between the renames")

	require.NoError(t, f.Save(Checkpoint{State: []byte("three")}))
	assert.Equal(t, "three", f.latest())
	assert.Equal(t, []string{"checkpoint", "checkpoint.previous"}, f.files())
}

func TestUnusableFileIsSetAside(t *testing.T) {
	truncated := newFixture(t, "good", "cut short")
	require.NoError(t, os.Truncate(truncated.Path(), 55))
	for fault, f := range map[string]*fixture{"truncated": truncated, "the engine said no": newFixture(t, "good", "refused")} {
		assert.Equal(t, "good", f.latest())
		assert.Equal(t, []string{"checkpoint.corrupt-1", "checkpoint.previous"}, f.files())
		assert.Contains(t, f.logged.String(), fault)
	}
}

func TestFailedSaveLosesNothing(t *testing.T) {
	f := newFixture(t, "one", "two")
	require.NoError(t, os.MkdirAll(filepath.Join(f.path(temporaryName), "obstacle"), 0o700))
	require.Error(t, f.Save(Checkpoint{State: []byte("three")}))
	assert.Equal(t, "two", f.latest())
}

func TestNewerFileIsLeftAlone(t *testing.T) {
	f := newFixture(t, "one", "two")
	newer := encoded(t, sample, 2)
	require.NoError(t, os.WriteFile(f.Path(), newer, 0o600))
	require.ErrorIs(t, f.SetAside(), ErrNewer)
	after, err := os.ReadFile(f.Path())
	require.NoError(t, err)
	assert.Equal(t, newer, after)
	assert.Equal(t, []string{"checkpoint", "checkpoint.previous"}, f.files())
}

func TestOnlyTheNewestCopiesAreKept(t *testing.T) {
	f := newFixture(t)
	for i := range 12 {
		require.NoError(t, f.SetAside())
		require.NoError(t, f.Save(Checkpoint{State: []byte(strconv.Itoa(i + 1))}))
	}
	assert.ElementsMatch(t, []string{"checkpoint", "checkpoint.previous",
		"checkpoint.replaced-9", "checkpoint.replaced-10", "checkpoint.replaced-11"}, f.files())
	c, err := f.read(f.path("checkpoint.replaced-9"), nil)
	require.NoError(t, err)
	assert.Equal(t, "9", string(c.State))
}

func TestFolderHasOneUser(t *testing.T) {
	f := newFixture(t)
	_, err := Open(f.dir, 1, f.log)
	require.ErrorIs(t, err, ErrLocked)
	f.Close()
	again, err := Open(f.dir, 1, f.log)
	require.NoError(t, err)
	again.Close()
}

func TestRootSavesForTheFoldersOwner(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give files away")
	}
	f := newFixture(t)
	require.NoError(t, os.Chown(f.dir, 4321, 4321))
	require.NoError(t, f.Save(sample))
	info, err := os.Stat(f.Path())
	require.NoError(t, err)
	assert.EqualValues(t, 4321, info.Sys().(*syscall.Stat_t).Uid)
}

// watchedDisk notes each step, by the last part of its file's name.
type watchedDisk struct {
	realDisk
	steps []string
}

func (d *watchedDisk) sync(f *os.File) error {
	d.steps = append(d.steps, "sync "+filepath.Base(f.Name()))
	return d.realDisk.sync(f)
}

func (d *watchedDisk) rename(from, to string) error {
	d.steps = append(d.steps, "name "+filepath.Base(to))
	return d.realDisk.rename(from, to)
}

func TestAFileIsSyncedBeforeItIsNamedAndTheFolderAfter(t *testing.T) {
	f, disk := newFixture(t, "one"), new(watchedDisk)
	f.disk = disk
	require.NoError(t, f.Save(sample))
	assert.Equal(t, []string{"sync checkpoint.tmp", "name checkpoint.previous", "name checkpoint", "sync inkling"}, disk.steps)
}

func TestAnOlderVersionOpensAndIsKeptOnce(t *testing.T) {
	f := newFixture(t, "old")
	old, err := os.ReadFile(f.Path())
	require.NoError(t, err)
	f.stateVersion = 2
	assert.Equal(t, "old", f.latest())
	for _, state := range []string{"one", "two", "three"} {
		require.NoError(t, f.Save(Checkpoint{State: []byte(state)}))
		assert.Equal(t, state, f.latest())
	}
	assert.Equal(t, []string{"checkpoint", "checkpoint.previous", "checkpoint.v1"}, f.files())
	kept, err := os.ReadFile(f.path("checkpoint.v1"))
	require.NoError(t, err)
	assert.Equal(t, old, kept)
}
