package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/agent/config"
)

const (
	piConfigDir = "/etc/inkling/"
	piStateDir  = "/var/lib/inkling/"
)

// bundle returns the folder that goes to a Pi: install.sh, the config if there is one, and
// every package, since only the Pi can tell which one its system needs.
func bundle(o options, configPath string) ([]entry, error) {
	r, err := currentRelease(o.version)
	if err != nil {
		return nil, err
	}
	entries := []entry{{"install.sh", 0o755, embedded("install.sh")}}
	if configPath != "" {
		settings, err := checkedConfig(configPath)
		if err != nil {
			return nil, err
		}
		entries = append(entries, under("config", settings)...)
	}
	for _, t := range targets {
		if t.debian == "" {
			continue
		}
		deb, err := r.packageFor(t, o.packages)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{"inkling_" + t.debian + ".deb", 0o644, deb})
	}
	return entries, nil
}

// packageFor reads t's package from a folder, or builds it if none is named.
func (r release) packageFor(t target, dir string) ([]byte, error) {
	if dir == "" {
		made, err := r.artifacts(t)
		if err != nil {
			return nil, err
		}
		return made[1].data, nil
	}
	found, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	pattern := "inkling_*_" + t.debian + ".deb"
	found = slices.DeleteFunc(found, func(file os.DirEntry) bool { return !matches(pattern, file.Name()) })
	if len(found) != 1 {
		return nil, fmt.Errorf("%s must hold one %s, and holds %d", dir, pattern, len(found))
	}
	return os.ReadFile(filepath.Join(dir, found[0].Name()))
}

// checkedConfig returns the config and the files that it names, if the service can run it.
func checkedConfig(file string) ([]entry, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	// Parse leaves paths as they are written, and so as the Pi will read them. Naming the
	// service's state folder gives its default too.
	if err := os.Setenv("STATE_DIRECTORY", piStateDir); err != nil {
		return nil, err
	}
	c, err := config.Parse(file, text)
	if err != nil {
		return nil, err
	}
	companions, err := companionFiles(c.MQTT, filepath.Dir(file))
	if c.StateDir != "" && !strings.HasPrefix(path.Clean(filepath.ToSlash(c.StateDir))+"/", piStateDir) {
		err = errors.Join(err, fmt.Errorf("state_dir: the service may write only to %s; use that, or leave the key out", piStateDir))
	}
	if err := errors.Join(c.RequireModels(), c.RequireTopics(), err); err != nil {
		return nil, err
	}
	if err := checkCopy(text, companions); err != nil {
		return nil, fmt.Errorf("%s does not pass inkling check: %w", file, err)
	}
	warnOfBroker(c.MQTT.Broker)
	return append(companions, entry{"inkling.toml", 0o600, text}), nil
}

// companionFiles reads the passwords, keys and certificates that are to live beside the config.
func companionFiles(m config.MQTT, dir string) ([]entry, error) {
	var entries []entry
	var errs []error
	for _, name := range slices.Compact([]string{m.PasswordFile, m.CAFile, m.CertFile, m.KeyFile}) {
		if name == "" {
			continue
		}
		local := strings.TrimPrefix(path.Clean(name), piConfigDir)
		if !filepath.IsLocal(local) || strings.HasPrefix(local, "~") {
			errs = append(errs, fmt.Errorf("%s: the Pi would not find it there; put it beside the config and give only its name", name))
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, local))
		if err != nil {
			errs = append(errs, fmt.Errorf("%s must be beside the config, to be copied to the Pi: %w", name, err))
		}
		entries = append(entries, entry{local, 0o600, data})
	}
	return entries, errors.Join(errs...)
}

// checkCopy lets the agent judge the memory plan and the certificates, in a folder
// that stands in for the Pi's.
func checkCopy(text []byte, companions []entry) error {
	dir, err := os.MkdirTemp("", "inkling")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	copied := entry{"inkling.toml", 0o600, bytes.ReplaceAll(text, []byte(piConfigDir), nil)}
	for _, e := range append([]entry{copied}, companions...) {
		if err := e.writeIn(dir); err != nil {
			return err
		}
	}
	out, err := exec.Command("go", "run", mainPackage, "check", "-c", filepath.Join(dir, copied.name)).CombinedOutput()
	if err != nil {
		tidy := strings.NewReplacer(dir+string(filepath.Separator), "", "\nexit status 2\n", "", "inkling check: ", "")
		return errors.New(cmp.Or(tidy.Replace(string(out)), err.Error()))
	}
	return nil
}

// warnOfBroker points out addresses that work on this computer but may not on the Pi.
func warnOfBroker(address string) {
	broker, err := url.Parse(address)
	if err != nil {
		return
	}
	if host := broker.Hostname(); host == "localhost" || host == "::1" || strings.HasPrefix(host, "127.") {
		fmt.Fprintf(os.Stderr, "Note: the broker is %s, so the Pi must run one itself.\n", host)
	}
}
