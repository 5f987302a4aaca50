package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Eclipse projects keep their two licences in files named after them.
var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|edl-v|epl-v)`)

// notices gathers the licences of Go and of each module linked into the binary for t.
func notices(t target) ([]byte, error) {
	const eachModule = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
	list, err := t.goCommand("list", "-deps", "-f", eachModule, mainPackage)
	if err != nil {
		return nil, err
	}
	root, err := t.goCommand("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := slices.Compact(slices.Sorted(strings.SplitSeq(string(list), "\n")))
	text := bytes.NewBufferString("Inkling is built with the works below. The source of each module is at its path.\n")
	for _, line := range append([]string{"Go\t" + goLicenceFolder(string(root))}, modules...) {
		if name, dir, ok := strings.Cut(line, "\t"); ok {
			if err := appendNotices(text, name, dir); err != nil {
				return nil, err
			}
		}
	}
	return text.Bytes(), nil
}

// goLicenceFolder allows for the distributions that move Go's licence out of its root.
func goLicenceFolder(root string) string {
	for _, dir := range []string{root, filepath.Dir(root), filepath.Join(root, "src", "vendor", "golang.org", "x", "net")} {
		if _, err := os.Stat(filepath.Join(dir, "LICENSE")); err == nil {
			return dir
		}
	}
	return root
}

func appendNotices(text *bytes.Buffer, name, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	before := text.Len()
	for _, entry := range entries {
		if entry.IsDir() || !noticeName.MatchString(entry.Name()) {
			continue
		}
		notice, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n==== %s: %s ====\n\n%s\n", name, entry.Name(), bytes.TrimRight(notice, "\r\n"))
	}
	if text.Len() == before {
		return fmt.Errorf("%s has no licence file in %s", name, dir)
	}
	return nil
}
