package setup

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
	"go.yaml.in/yaml/v3"
)

const (
	secret  = "correct horse"
	cmdline = "console=tty1 root=PARTUUID=0badcafe-02 rootwait cfg80211.ieee80211_regdom=DE"

	userConfig = `[mqtt]
broker = "broker.test"
username = "inkling"
password_file = "/etc/inkling/keys/password"
[sensor.indoor]
topic = "room"
[model.later]
target = "indoor"
every = "15m"
horizon = "1h"
`
)

// configFile returns the path of a config with the password file that it names beside it.
func configFile(t *testing.T, text string) string {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "keys", "password"), secret)
	return write(t, filepath.Join(dir, "mine.toml"), text)
}

func bootPartition(t *testing.T, files map[string]string) string {
	boot := t.TempDir()
	write(t, filepath.Join(boot, "config.txt"), "auto_initramfs=1\n")
	write(t, filepath.Join(boot, "cmdline.txt"), cmdline+"\n")
	for name, text := range files {
		write(t, filepath.Join(boot, name), text)
	}
	return boot
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = read(t, dir, name)
		}
		return err
	}))
	return files
}

// firstBoot returns a script that does what the Pi would with the card.
func firstBoot(t *testing.T, boot string) string {
	files := contents(t, boot)
	if strings.Contains(files["cmdline.txt"], "systemd.run=/boot/firstrun.sh") {
		// Raspberry Pi OS ends Imager's script where it removes itself, and adds its own ending.
		kept, _, _ := strings.Cut(files["firstrun.sh"], "rm -f /boot/firstrun.sh")
		return kept + `rm /boot/firmware/firstrun.sh; sed -i 's/ systemd[.][^ ]*//g' /boot/firmware/cmdline.txt`
	}
	if _, rest, ok := strings.Cut(files["cmdline.txt"], "systemd.run="); ok {
		return strings.Fields(rest)[0]
	}
	var userData struct{ Runcmd []string }
	require.NoError(t, yaml.Unmarshal([]byte(files["user-data"]), &userData))
	return strings.Join(userData.Runcmd, "\n")
}

func (r scratchRoot) hasUserConfig() {
	r.t.Helper()
	assert.Equal(r.t, userConfig, read(r.t, r.path(piConfig)))
	assert.Equal(r.t, secret, r.run(as("inkling")+"cat /etc/inkling/keys/password"))
	fails(r.t, 1, r.command(as("nobody")+"cat /etc/inkling/keys/password"))
	r.run(isEnabled)
}

func TestFirstBootInstallsAndLeavesNoPassword(t *testing.T) {
	testbed.Slow(t)
	const userSetting = "touch /tmp/user-setting"
	for name, files := range map[string]map[string]string{
		"Bookworm": {
			"cmdline.txt": cmdline + " systemd.run=/boot/firstrun.sh systemd.run_success_action=reboot systemd.unit=kernel-command-line.target\n",
			"firstrun.sh": "#!/bin/bash\n" + userSetting + "\nrm -f /boot/firstrun.sh\nexit 0\n",
		},
		"Bookworm without settings": nil,
		"Trixie":                    {"user-data": "#cloud-config\nhostname: attic\nruncmd:\n- " + userSetting + "\n"},
		"Trixie without settings":   {"user-data": "#cloud-config\n\n#runcmd:\n#- [ls]\n"},
	} {
		t.Run(name, func(t *testing.T) {
			boot, config := bootPartition(t, files), configFile(t, userConfig)
			r := newScratchRoot(t, boot)
			succeeds(t, cross(t, "flash", boot, config))
			once := contents(t, boot)
			succeeds(t, cross(t, "flash", boot, config))
			require.True(t, assert.ObjectsAreEqual(once, contents(t, boot)), "the second run changed the card")

			r.run(firstBoot(t, boot))
			r.hasUserConfig()
			if !strings.HasSuffix(name, "without settings") {
				assert.FileExists(t, r.path("/tmp/user-setting"))
			}
			left := contents(t, boot)
			assert.Contains(t, left["inkling.log"], "inkling 1.0.0")
			assert.Equal(t, cmdline+" cgroup_enable=memory\n", left["cmdline.txt"])
			assert.NotContains(t, left, "firstrun.sh")
			assert.NoDirExists(t, filepath.Join(boot, "inkling"))
			for name, text := range left {
				assert.NotContains(t, text, secret, name)
			}
		})
	}
}

func TestAFailedFirstBootStillBootsAndCanBeRetried(t *testing.T) {
	testbed.Slow(t)
	boot := bootPartition(t, nil)
	r := newScratchRoot(t, boot)
	succeeds(t, cross(t, "flash", boot, configFile(t, userConfig)))
	deb := filepath.Join(boot, "inkling", "inkling_amd64.deb")
	whole := read(t, deb)
	write(t, deb, whole[:len(whole)/2])

	r.run(firstBoot(t, boot))
	for name, text := range contents(t, boot) {
		assert.False(t, strings.Contains(text, secret) || strings.Contains(text, "systemd.run"), name)
	}
	assert.Contains(t, read(t, boot, "inkling.log"), "dpkg: error")

	write(t, deb, whole)
	r.run("sh /boot/firmware/inkling/install.sh")
	r.hasUserConfig()
}

func TestFlashRefusesBeforeWriting(t *testing.T) {
	testbed.Slow(t)
	folder := t.TempDir()
	assert.Contains(t, fails(t, 1, cross(t, "flash", folder, configFile(t, userConfig))), "not a Raspberry Pi boot partition")
	assert.Empty(t, contents(t, folder))

	boot := bootPartition(t, nil)
	before := contents(t, boot)
	for want, config := range map[string]string{
		"horizno":               strings.Replace(userConfig, "horizon", "horizno", 1),
		"sensor.indoor.topic":   strings.Replace(userConfig, `topic = "room"`, "", 1),
		"memory_limit":          userConfig + "budget = 4000\n",
		"may write only to":     "state_dir = '/home/me/state'\n" + userConfig,
		"must be beside":        strings.Replace(userConfig, "keys/", "", 1),
		"would not find it the": strings.Replace(userConfig, "/etc/inkling", "/home/me", 1),
	} {
		assert.Contains(t, fails(t, 1, cross(t, "flash", boot, configFile(t, config))), want)
	}
	assert.Equal(t, before, contents(t, boot))
}

func TestSSHInstallsThenUpgrades(t *testing.T) {
	testbed.Slow(t)
	r := newScratchRoot(t, t.TempDir())
	// This ssh takes its command to the scratch root.
	mock := write(t, filepath.Join(t.TempDir(), "ssh"),
		"#!/bin/sh\n[ \"$3\" = pi@pi.test ] || exit 255\nexec '"+strings.Join(r.enter(), "' '")+"' \"$4\"\n")
	require.NoError(t, os.Chmod(mock, 0o755))
	ssh := func(args ...string) *exec.Cmd {
		return withEnv(cross(t, append([]string{"ssh"}, args...)...), "PATH="+filepath.Dir(mock)+":"+os.Getenv("PATH"))
	}

	assert.Contains(t, succeeds(t, ssh("pi@pi.test", configFile(t, "# first\n"+userConfig))), "inkling 1.0.0")
	r.run("echo learnt >/var/lib/inkling/marker")
	succeeds(t, ssh("pi@pi.test", configFile(t, userConfig)))
	assert.Equal(t, "# first\n"+userConfig, read(t, r.path(piConfig+".previous")))
	succeeds(t, ssh("pi@pi.test"))
	r.hasUserConfig()
	assert.Equal(t, "learnt", r.run("cat /var/lib/inkling/marker"))
	assert.Equal(t, "dist", r.run("ls /tmp"))

	assert.Contains(t, fails(t, 1, ssh("pi@elsewhere.test")), "copying to pi@elsewhere.test")
}
