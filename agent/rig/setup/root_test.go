package setup

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

// A scratchRoot is a copy-on-write view of this machine's system, held in memory in a mount
// namespace of its own. Its /run is empty, so nothing in it can reach the real systemd.
type scratchRoot struct {
	t      *testing.T
	holder int // the process that keeps the namespace alive
	dir    string
}

const mountScratchRoot = `
mount -t tmpfs tmpfs "$1"
cd "$1"
mkdir upper work root
mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work overlay root
for dir in run tmp dev; do mount -t tmpfs tmpfs root/$dir; done
for device in null zero urandom; do touch root/dev/$device; mount --bind /dev/$device root/dev/$device; done
mount -t proc -o ro proc root/proc
mkdir -p root/boot/firmware root/tmp/dist
mount --bind -o ro "$2" root/tmp/dist
mount --bind "$3" root/boot/firmware
rm -f root/etc/dpkg/dpkg.cfg.d/* # container images leave out documents
echo ready
read -r _ || true
`

// newScratchRoot has the release in /tmp/dist, and the folder boot as /boot/firmware.
func newScratchRoot(t *testing.T, boot string) scratchRoot {
	t.Helper()
	testbed.Program(t, "dpkg")
	if os.Geteuid() != 0 || runtime.GOARCH != "amd64" || exec.Command("unshare", "--mount", "true").Run() != nil {
		testbed.Lacks(t, "root", "a scratch root needs root, with mount namespaces, on amd64")
	}
	dir := t.TempDir()
	holder := exec.Command("unshare", "--mount", "--propagation", "private", "sh", "-euc", mountScratchRoot, "sh", dir, dist(t), boot)
	holder.Stderr = os.Stderr
	release, err := holder.StdinPipe()
	require.NoError(t, err)
	out, err := holder.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, holder.Start())
	t.Cleanup(func() {
		release.Close()
		require.NoError(t, holder.Wait())
	})
	line, _ := bufio.NewReader(out).ReadString('\n')
	require.Equal(t, "ready\n", line)
	r := scratchRoot{t, holder.Process.Pid, dir + "/root"}
	r.run("dpkg --purge inkling") // in case this machine has it
	return r
}

// enter returns the words that run a shell command in the root, which has no network.
func (r scratchRoot) enter() []string {
	return append([]string{"unshare", "--net"}, r.enterOnline()...)
}

func (r scratchRoot) enterOnline() []string {
	return []string{"nsenter", "--mount", "--target", strconv.Itoa(r.holder), "chroot", r.dir,
		"env", "-i", "PATH=/usr/sbin:/usr/bin:/sbin:/bin", "sh", "-ec"}
}

func (r scratchRoot) command(script string) *exec.Cmd {
	words := r.enter()
	return exec.Command(words[0], append(words[1:], script)...)
}

func (r scratchRoot) run(script string) string {
	r.t.Helper()
	return succeeds(r.t, r.command(script))
}

// path leads into the root from outside.
func (r scratchRoot) path(name string) string {
	return fmt.Sprintf("/proc/%d/root%s%s", r.holder, r.dir, name)
}

// service returns the unit's command as the unit's user, though not so confined.
func (r scratchRoot) service() *exec.Cmd {
	setting := func(key string) string {
		_, rest, _ := strings.Cut(read(r.t, r.path("/usr/lib/systemd/system/inkling.service")), "\n"+key+"=")
		value, _, _ := strings.Cut(rest, "\n")
		return value
	}
	words := r.enterOnline()
	return exec.Command(words[0], append(words[1:], "ulimit -c "+setting("LimitCORE")+
		"; export "+setting("Environment")+"; exec "+as(setting("User"))+setting("ExecStart"))...)
}

func as(user string) string {
	return fmt.Sprintf(`setpriv --reuid %[1]s --regid "$(id -g %[1]s)" --init-groups `, user)
}
