package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	// hook is the one command that the first boot must run. A headless Pi leaves its
	// log where any computer can read it.
	hook = "sh /boot/firmware/inkling/install.sh >/boot/firmware/inkling.log 2>&1"

	// Raspberry Pi's kernels turn memory control off, and the unit's cap with it.
	memoryControl = "cgroup_enable=memory"

	firstRunWords = "systemd.run=/boot/firmware/firstrun.sh systemd.run_success_action=reboot systemd.unit=kernel-command-line.target"

	// ownFirstRun must end well whatever happens: after a failure systemd would halt the Pi.
	ownFirstRun = "#!/bin/sh\n" + hook + `
sed -i 's| systemd[.]run=.*||' /boot/firmware/cmdline.txt
rm -f /boot/firmware/firstrun.sh
exit 0
`
)

// flash arranges that the card whose boot partition is mounted at boot installs Inkling
// when it first starts. It writes nothing until everything has been checked.
func flash(o options, boot, configPath string) error {
	edits, err := bootEdits(os.DirFS(boot))
	if err != nil {
		return fmt.Errorf("%s: %w", boot, err)
	}
	entries, err := bundle(o, configPath)
	if err != nil {
		return err
	}
	if err := os.RemoveAll(filepath.Join(boot, "inkling", "config")); err != nil {
		return err
	}
	// The edits come last, so that a card pulled halfway boots as Imager left it.
	for _, e := range append(under("inkling", entries), edits...) {
		if err := e.writeIn(boot); err != nil {
			return err
		}
	}
	fmt.Printf("Eject the card and start the Pi: %s installs Inkling at its first boot.\n", edits[0].name)
	fmt.Println("If nothing is published after ten minutes, read inkling.log on this partition.")
	return nil
}

// bootEdits returns the file that runs the hook, then cmdline.txt.
func bootEdits(boot fs.FS) ([]entry, error) {
	cmdline, err := fs.ReadFile(boot, "cmdline.txt")
	if err == nil {
		_, err = fs.Stat(boot, "config.txt")
	}
	// The firmware reads only the first line.
	line, _, _ := strings.Cut(string(cmdline), "\n")
	words := strings.Fields(line)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !slices.ContainsFunc(words, hasPrefix("root=")) {
		return nil, errors.New("not a Raspberry Pi boot partition, which holds config.txt and a cmdline.txt that names the root; look for a volume called bootfs")
	}
	if err != nil {
		return nil, err
	}
	starter, words, err := startHook(boot, words)
	if err != nil {
		return nil, err
	}
	// Imager's script ends by cutting the line at systemd.run, so lasting words go before it.
	if !slices.Contains(words, memoryControl) {
		end := slices.IndexFunc(words, hasPrefix("systemd.run"))
		if end < 0 {
			end = len(words)
		}
		words = slices.Insert(words, end, memoryControl)
	}
	rest := string(cmdline[len(strings.TrimRight(line, "\r")):])
	return []entry{starter, {"cmdline.txt", 0o644, []byte(strings.Join(words, " ") + rest)}}, nil
}

// startHook joins whichever first-boot mechanism the card uses.
func startHook(boot fs.FS, words []string) (entry, []string, error) {
	script, scriptErr := fs.ReadFile(boot, "firstrun.sh")
	if i := slices.IndexFunc(words, hasPrefix("systemd.run=")); i >= 0 {
		if scriptErr != nil || !strings.HasSuffix(words[i], "/firstrun.sh") {
			return entry{}, nil, fmt.Errorf("cmdline.txt has %s, which is not a firstrun.sh on this card; write the card again with Raspberry Pi Imager", words[i])
		}
		text, err := hookFirstRun(string(script))
		return entry{"firstrun.sh", 0o755, []byte(text)}, words, err
	}
	userData, err := fs.ReadFile(boot, "user-data")
	if err == nil {
		text, err := hookUserData(string(userData))
		return entry{"user-data", 0o644, []byte(text)}, words, err
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return entry{}, nil, err
	}
	if !errors.Is(scriptErr, fs.ErrNotExist) && string(script) != ownFirstRun {
		return entry{}, nil, errors.New("there is a firstrun.sh that cmdline.txt does not start; remove it, or write the card again with Raspberry Pi Imager")
	}
	return entry{"firstrun.sh", 0o755, []byte(ownFirstRun)}, append(words, strings.Fields(firstRunWords)...), nil
}

// hooked finds the hook outside comments.
var hooked = regexp.MustCompile(`(?m)^[^#\n]*` + regexp.QuoteMeta(hook))

// selfRemoval is where Imager's script starts to clean up. Raspberry Pi OS cuts the script
// at that line before running it, and writes a new ending.
var selfRemoval = regexp.MustCompile(`(?m)^[ \t]*rm .*firstrun\.sh`)

// hookFirstRun puts the hook after the user's settings, so that the host name and the
// time zone are set when the agent starts.
func hookFirstRun(script string) (string, error) {
	if hooked.MatchString(script) {
		return script, nil
	}
	at := selfRemoval.FindStringIndex(script)
	if at == nil {
		return "", errors.New("firstrun.sh does not remove itself as Raspberry Pi Imager's does; write the card again")
	}
	return script[:at[0]] + hook + " || true\n" + script[at[0]:], nil
}

func hasPrefix(prefix string) func(string) bool {
	return func(s string) bool { return strings.HasPrefix(s, prefix) }
}
