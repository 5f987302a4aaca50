package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// writeBinaries writes the bare binary for each target.
func writeBinaries(o options) error {
	r, err := currentRelease(o.version)
	if err != nil {
		return err
	}
	var binaries []entry
	for _, t := range targets {
		binary, err := r.build(t)
		if err != nil {
			return err
		}
		binaries = append(binaries, entry{"inkling-linux-" + t.name, 0o755, binary})
	}
	return publish(o.out, binaries)
}

// writeDist writes the tarballs, the packages and their checksums, in place of any older ones.
func writeDist(o options) error {
	r, err := currentRelease(o.version)
	if err != nil {
		return err
	}
	var artifacts []entry
	for _, t := range targets {
		made, err := r.artifacts(t)
		if err != nil {
			return err
		}
		artifacts = append(artifacts, made...)
	}
	var sums []byte
	for _, a := range artifacts {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(a.data), a.name)
	}
	older, _ := os.ReadDir(o.out) // it need not exist yet
	for _, file := range older {
		if matches("inkling_*_*.deb", file.Name()) || matches("inkling_*_linux_*.tar.gz", file.Name()) {
			if err := os.Remove(filepath.Join(o.out, file.Name())); err != nil {
				return err
			}
		}
	}
	return publish(o.out, append(artifacts, entry{"SHA256SUMS", 0o644, sums}))
}

func matches(pattern, name string) bool {
	ok, _ := filepath.Match(pattern, name) // the patterns are well formed
	return ok
}

// artifacts returns the tarball for t, and its Debian package if it has one.
func (r release) artifacts(t target) ([]entry, error) {
	binary, err := r.build(t)
	if err != nil {
		return nil, err
	}
	docs, err := documents(t)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("inkling_%s_linux_%s", r.version, t.name)
	archive, err := tarball(under(name, append([]entry{
		{"inkling", 0o755, binary},
		{"inkling.toml", 0o640, embedded("inkling.toml")},
		{"inkling.service", 0o644, embedded("inkling.service")},
		{"set-memory-cap", 0o755, embedded("set-memory-cap.sh")},
	}, under("docs", docs)...)), r.date)
	made := []entry{{name + ".tar.gz", 0o644, archive}}
	if err != nil || t.debian == "" {
		return made, err
	}
	deb, err := r.debianPackage(t.debian, binary, docs)
	return append(made, entry{fmt.Sprintf("inkling_%s_%s.deb", r.version, t.debian), 0o644, deb}), err
}

// documents returns the licence notices and the manual.
func documents(t target) ([]entry, error) {
	text, err := notices(t)
	if err != nil {
		return nil, err
	}
	docs := []entry{{"THIRD-PARTY-NOTICES", 0o644, text}}
	pages, err := filepath.Glob(filepath.Join("docs", "*.md"))
	if err != nil {
		return nil, err
	}
	for _, page := range pages {
		if text, err = os.ReadFile(page); err != nil {
			return nil, err
		}
		docs = append(docs, entry{filepath.Base(page), 0o644, text})
	}
	return docs, nil
}

// publish writes entries into dir and lists them.
func publish(dir string, entries []entry) error {
	for _, e := range entries {
		if err := e.writeIn(dir); err != nil {
			return err
		}
		fmt.Printf("%4.1f MB  %s\n", float64(len(e.data))/1e6, filepath.Join(dir, e.name))
	}
	return nil
}

// writeIn replaces the file in one step and flushes it, since a card may be pulled at any time.
func (e entry) writeIn(dir string) error {
	path := filepath.Join(dir, filepath.FromSlash(e.name))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	file, err := os.OpenFile(path+".new", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, e.mode)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(e.data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
