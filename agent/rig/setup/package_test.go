package setup

import (
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const (
	install = "dpkg --install /tmp/dist/inkling_1.0.0_amd64.deb"
	upgrade = `dpkg-deb --raw-extract /tmp/dist/inkling_1.0.0_amd64.deb /tmp/next
		sed -i 's/^Version: .*/Version: 1.1.0/' /tmp/next/DEBIAN/control
		dpkg-deb -Znone --build /tmp/next /tmp/next.deb
		dpkg --install /tmp/next.deb`
	isEnabled = "test -L /etc/systemd/system/multi-user.target.wants/inkling.service"
	piConfig  = "/etc/inkling/inkling.toml"
)

func installed(t *testing.T) scratchRoot {
	r := newScratchRoot(t, t.TempDir())
	r.run(install)
	return r
}

func TestPackageFromInstallToPurge(t *testing.T) {
	testbed.Slow(t)
	r := installed(t)
	assert.FileExists(t, r.path("/usr/share/doc/inkling/copyright"))
	assert.Empty(t, r.run("dpkg --verify inkling"))
	r.run(isEnabled)
	r.run(as("inkling") + "inkling check")
	assert.Contains(t, fails(t, 1, r.command(as("nobody")+"cat "+piConfig)), "Permission denied")
	fails(t, 1, r.command(as("inkling")+"test -w "+piConfig))

	b := testbed.Mosquitto(t)
	config := agentConfig(b, "/var/lib/inkling")
	write(t, r.path(piConfig), config)
	s := startAgent(t, b, r.service())
	s.teach()
	s.examine()

	r.run(upgrade)
	assert.Equal(t, "1.1.0", r.run("dpkg-query --show --showformat '${Version}' inkling"))
	assert.Equal(t, config, read(t, r.path(piConfig)))
	startAgent(t, b, r.service()).examine()

	r.run("dpkg --remove inkling")
	assert.NoFileExists(t, r.path("/usr/bin/inkling"))
	r.run(install)
	r.run(isEnabled)
	startAgent(t, b, r.service()).examine()

	r.run("dpkg --purge inkling")
	assert.Empty(t, r.run("find /etc /var/lib /usr/lib/systemd /usr/lib/inkling* -name '*inkling*' 2>/dev/null || true"))
}

func TestAnUpgradeLeavesADisabledServiceDisabled(t *testing.T) {
	testbed.Slow(t)
	r := installed(t)
	require.NoError(t, os.Remove(r.path("/etc/systemd/system/multi-user.target.wants/inkling.service")))
	r.run(upgrade)
	fails(t, 1, r.command(isEnabled))
}

func TestSystemdAcceptsTheUnitAndRatesItSafe(t *testing.T) {
	testbed.Slow(t)
	testbed.Program(t, "systemd-analyze")
	r := installed(t)
	assert.NotContains(t, r.run("systemd-analyze verify inkling.service 2>&1"), "inkling")
	r.run("systemd-analyze security --offline=true --threshold=20 /usr/lib/systemd/system/inkling.service")
}

func TestABadConfigGivesTheStatusThatStopsRestarts(t *testing.T) {
	testbed.Slow(t)
	r := installed(t)
	write(t, r.path(piConfig), "nmae = 1\n")
	assert.Contains(t, fails(t, 2, r.service()), "nmae")
	r.run("grep -x RestartPreventExitStatus=2 /usr/lib/systemd/system/inkling.service")
}

func TestACrashIsNotTakenForABadConfig(t *testing.T) {
	testbed.Slow(t)
	r, b := installed(t), testbed.Mosquitto(t)
	write(t, r.path(piConfig), agentConfig(b, ""))
	watcher := session{Client: testbed.Connect(t, b, "inkling/#"), t: t}
	agent := r.service()
	require.NoError(t, agent.Start())
	t.Cleanup(func() { _ = agent.Process.Kill() }) // in case it never comes online
	watcher.next("/availability")
	require.NoError(t, agent.Process.Signal(syscall.SIGABRT)) // as the watchdog does
	assert.ErrorContains(t, agent.Wait(), "signal: aborted")
}

func TestTheMemoryCapFollowsTheConfig(t *testing.T) {
	testbed.Slow(t)
	r := installed(t)
	r.run(`printf '#!/bin/sh\necho "$*"\n' >/tmp/systemctl; chmod +x /tmp/systemctl`)
	const setCap = "PATH=/tmp:$PATH /usr/lib/inkling/set-memory-cap"
	assert.Equal(t, "set-property --runtime inkling.service MemoryMax=50331648", r.run(setCap))
	r.run("grep -x MemoryMax=48M /usr/lib/systemd/system/inkling.service")

	r.run("sed -i s/32MiB/112MiB/ " + piConfig)
	assert.Equal(t, "set-property --runtime inkling.service MemoryMax=134217728", r.run(setCap))
	r.run("sed -i s/112MiB/plenty/ " + piConfig)
	assert.Empty(t, r.run(setCap))
}
