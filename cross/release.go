package main

import (
	"bytes"
	"cmp"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	mainPackage    = "./agent/cmd/inkling"
	maxBinaryBytes = 9_000_000

	// No step runs through these packages, so they are built without inlining. That saves half a megabyte.
	seldomRun = "net/... crypto/... encoding/json encoding/asn1 log/... math/big fmt reflect os/... flag vendor/golang.org/x/net/... " +
		"vendor/golang.org/x/text/... golang.org/x/net/... github.com/BurntSushi/... github.com/eclipse/... github.com/gorilla/... " +
		"vendor/golang.org/x/crypto/... compress/... mime/... regexp/... encoding/pem encoding/base64 encoding/hex html/... path/... " +
		"./agent/cmd/... ./agent/config ./agent/report ./agent/store ./agent/internal/starter ./agent/internal/checkup " +
		"./agent/internal/homeassistant ./agent/internal/incidents ./agent/internal/plan ./ink/paper"
)

// A target is one kind of Linux machine.
type target struct {
	name   string
	debian string // the architecture of its package; empty for none
	env    []string
}

// Raspberry Pi OS's armhf, unlike Debian's, includes the ARMv6 of the Pi Zero and Pi 1.
var targets = []target{
	{"armv6", "armhf", []string{"GOARCH=arm", "GOARM=6"}},
	{"armv7", "", []string{"GOARCH=arm", "GOARM=7"}},
	{"arm64", "arm64", []string{"GOARCH=arm64", "GOARM64=v8.0"}},
	{"amd64", "amd64", []string{"GOARCH=amd64", "GOAMD64=v1"}},
}

// goCommand runs the Go tool for t, free of the builder's own settings.
func (t target) goCommand(args ...string) ([]byte, error) {
	return output(slices.Concat([]string{"GOOS=linux", "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=-buildvcs=false -trimpath"}, t.env), "go", args...)
}

// output runs a program and returns what it printed, or what it complained of.
func output(env []string, program string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &complaint
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s", program, args[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return bytes.TrimSpace(out), nil
}

// A release is the checkout as it stands. All that is built depends on it and on the
// Go version alone: not on the time, the user or the folder.
type release struct {
	version, commit string
	date            time.Time
}

var debianVersion = regexp.MustCompile(`^[0-9]([0-9A-Za-z.+~-]*[0-9A-Za-z])?$`)

func currentRelease(version string) (release, error) {
	if _, err := os.Stat(mainPackage); err != nil {
		return release{}, errors.New("run this from the top of Inkling's checkout")
	}
	commit := git("rev-parse", "--short=12", "HEAD")
	seconds, err := strconv.ParseInt(cmp.Or(os.Getenv("SOURCE_DATE_EPOCH"), git("log", "-1", "--format=%ct"), "0"), 10, 64)
	if err != nil {
		return release{}, fmt.Errorf("SOURCE_DATE_EPOCH: %w", err)
	}
	if version == "" {
		tag, history := git("describe", "--tags", "--abbrev=0", "--match=v[0-9]*"), "HEAD"
		if tag != "" {
			history = tag + "..HEAD"
		}
		version = versionAt(tag, git("rev-list", "--count", history), commit, git("status", "--porcelain", "--untracked-files=no") != "")
	}
	version = strings.TrimPrefix(version, "v")
	if !debianVersion.MatchString(version) {
		return release{}, fmt.Errorf("%q cannot be a package's version; use one such as 1.2.0", version)
	}
	return release{version, cmp.Or(commit, "unknown"), time.Unix(seconds, 0)}, nil
}

// git answers with nothing outside a repository, as in a source tarball.
func git(args ...string) string {
	out, _ := output(nil, "git", args...)
	return string(out)
}

// versionAt names a commit so that dpkg sorts later ones higher.
func versionAt(tag, commitsSince, commit string, modified bool) string {
	version := strings.ReplaceAll(cmp.Or(tag, "0.0.0"), "-", "~") // 1.0.0~rc1 comes before 1.0.0
	if commit != "" && (commitsSince != "0" || modified) {
		version += "+" + commitsSince + ".g" + commit[:7]
	}
	if modified {
		version += ".modified"
	}
	return version
}

// build returns the binary for t.
func (r release) build(t target) ([]byte, error) {
	fmt.Fprintf(os.Stderr, "Building %s for %s\n", r.version, t.name)
	dir, err := os.MkdirTemp("", "inkling")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "inkling")
	ldflags := fmt.Sprintf("-s -w -X main.version=%s -X main.commit=%s", r.version, r.commit)
	args := []string{"build", "-ldflags", ldflags, "-o", path}
	for pattern := range strings.FieldsSeq(seldomRun) {
		args = append(args, "-gcflags="+pattern+"=-l")
	}
	if _, err := t.goCommand(append(args, mainPackage)...); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return binary, checkBinary(binary)
}

func checkBinary(binary []byte) error {
	if len(binary) > maxBinaryBytes {
		return fmt.Errorf("the binary has %d bytes, and the limit is %d", len(binary), maxBinaryBytes)
	}
	file, err := elf.NewFile(bytes.NewReader(binary))
	if err != nil {
		return err
	}
	if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		return errors.New("the binary is not static")
	}
	return nil
}
