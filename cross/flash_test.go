package main

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	stockCmdline = "console=tty1 root=PARTUUID=0badcafe-02 rootwait cfg80211.ieee80211_regdom=DE"
	imagerWords  = "systemd.run=/boot/firstrun.sh systemd.run_success_action=reboot systemd.unit=kernel-command-line.target"
	quotedHook   = `"` + hook + `"`
)

func card(files map[string]string) fstest.MapFS {
	boot := fstest.MapFS{"config.txt": {}, "cmdline.txt": {Data: []byte(stockCmdline + "\n")}}
	for name, text := range files {
		boot[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return boot
}

func TestBootEdits(t *testing.T) {
	for name, c := range map[string]struct{ before, after map[string]string }{
		"Imager's script": {
			map[string]string{
				"cmdline.txt": stockCmdline + " " + imagerWords,
				"firstrun.sh": "#!/bin/bash\nset_hostname attic\nrm -f /boot/firstrun.sh\nexit 0\n",
				"user-data":   "#cloud-config\n",
			},
			map[string]string{
				"cmdline.txt": stockCmdline + " cgroup_enable=memory " + imagerWords,
				"firstrun.sh": "#!/bin/bash\nset_hostname attic\n" + hook + " || true\nrm -f /boot/firstrun.sh\nexit 0\n",
			},
		},
		"no settings": {
			nil,
			map[string]string{
				"cmdline.txt": stockCmdline + " cgroup_enable=memory " + firstRunWords + "\n",
				"firstrun.sh": ownFirstRun,
			},
		},
		"cloud-init": {
			map[string]string{"cmdline.txt": stockCmdline + "\r\n", "user-data": "#cloud-config\nhostname: attic\n"},
			map[string]string{
				"cmdline.txt": stockCmdline + " cgroup_enable=memory\r\n",
				"user-data":   "#cloud-config\nhostname: attic\n\nruncmd:\n  - " + quotedHook + "\n",
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			boot := card(c.before)
			for range 2 {
				edits, err := bootEdits(boot)
				require.NoError(t, err)
				got := map[string]string{}
				for _, e := range edits {
					got[e.name], boot[e.name] = string(e.data), &fstest.MapFile{Data: e.data}
				}
				assert.Equal(t, c.after, got)
			}
		})
	}
}

func TestCardsThatAreRefused(t *testing.T) {
	const notBoot = "not a Raspberry Pi boot partition"
	armed := stockCmdline + " " + imagerWords
	for _, c := range []struct {
		boot fstest.MapFS
		want string
	}{
		{fstest.MapFS{}, notBoot},
		{fstest.MapFS{"cmdline.txt": {Data: []byte(stockCmdline)}}, notBoot},
		{card(map[string]string{"cmdline.txt": "This file has moved to /boot/firmware"}), notBoot},
		{card(map[string]string{"cmdline.txt": armed}), "not a firstrun.sh on this card"},
		{card(map[string]string{"cmdline.txt": stockCmdline + " systemd.run=/boot/mine.sh", "firstrun.sh": ""}), "mine.sh"},
		{card(map[string]string{"cmdline.txt": armed, "firstrun.sh": "exit 0\n"}), "does not remove itself"},
		{card(map[string]string{"firstrun.sh": "echo mine\n"}), "does not start"},
	} {
		_, err := bootEdits(c.boot)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestUserDataGainsOnlyTheHook(t *testing.T) {
	// Each case is the result. Taking out what stands between « and » gives the input.
	for _, marked := range []string{
		"«#cloud-config\n\nruncmd:\n  - HOOK\n»",
		"#cloud-config\n#runcmd:\n#- HOOK«\n\nruncmd:\n  - HOOK\n»",
		"#cloud-config\nruncmd:\n«- HOOK\n»- [rfkill, unblock, wifi]\n",
		"#cloud-config\n---\nruncmd: # mine\n«    - HOOK\n»\n  # first\n    - reboot\nhostname: a\n",
		"#cloud-config\r\n'runcmd' :\r\n«  - HOOK\r\n»  - ls\r\n",
		"#cloud-config\nruncmd:\n«  - HOOK\n»hostname: a\n",
		"#cloud-config\nruncmd: [«HOOK, »]\n",
		"#cloud-config\nruncmd: # [\n  [«HOOK, »[ls, -l]]\n",
		"#cloud-config\nruncmd:\n- lost\nruncmd:\n«- HOOK\n»- kept\n",
		"#cloud-config\nwrite_files:\n- content: |\n    runcmd:\n«\nruncmd:\n  - HOOK\n»",
	} {
		head, rest, _ := strings.Cut(strings.ReplaceAll(marked, "HOOK", quotedHook), "«")
		added, tail, _ := strings.Cut(rest, "»")
		got, err := hookUserData(head + tail)
		require.NoError(t, err, marked)
		assert.Equal(t, head+added+tail, got)
	}
}

func TestUnusualUserDataIsLeftToItsOwner(t *testing.T) {
	for _, text := range []string{
		"#!/bin/sh\necho hello\n",
		"#cloud-config-archive\n- type: x\n",
		"#cloud-config\n{hostname: a}\n",
		"#cloud-config\n  hostname: a\n",
		"#cloud-config\nhostname: a\n...\n",
		"#cloud-config\nruncmd: *commands\n",
		"#cloud-config\nruncmd:\n  first: ls\n",
	} {
		_, err := hookUserData(text)
		assert.ErrorIs(t, err, errUserData, text)
	}
}
