package main

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// installOverSSH copies the bundle to host and runs its script there. It uses the system's
// ssh, so that the user's keys, known hosts and ~/.ssh/config apply.
func installOverSSH(o options, host, configPath string) error {
	entries, err := bundle(o, configPath)
	if err != nil {
		return err
	}
	archive, err := tarball(under("bundle", entries), time.Now())
	if err != nil {
		return err
	}
	dir := "/tmp/inkling-" + rand.Text()
	upload := fmt.Sprintf("mkdir -m 700 %[1]s && tar -xzmf - -C %[1]s || { rm -rf %[1]s; exit 1; }", dir)
	if err := ssh(host, "-T", upload, bytes.NewReader(archive)); err != nil {
		return fmt.Errorf("copying to %s: %w", host, err)
	}
	// A second connection, with a terminal, lets sudo ask for a password.
	install := fmt.Sprintf(`trap "rm -rf %[1]s" EXIT; trap "exit 1" HUP INT TERM; `+
		`sudo=sudo; [ "$(id -u)" = 0 ] && sudo=; $sudo sh %[1]s/bundle/install.sh`, dir)
	if err := ssh(host, "-t", install, os.Stdin); err != nil {
		return fmt.Errorf("installing on %s: %w", host, err)
	}
	return nil
}

// ssh runs a script, which holds no single quote, in sh whatever the user's login shell is.
func ssh(host, terminalFlag, script string, input io.Reader) error {
	cmd := exec.Command("ssh", terminalFlag, "--", host, "sh -c '"+script+"'")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = input, os.Stdout, os.Stderr
	return cmd.Run()
}
