package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"strings"
	"time"
)

// An entry is a file to be shipped, or a folder if its name ends in a slash.
type entry struct {
	name string
	mode fs.FileMode
	data []byte
}

// under moves entries into a folder.
func under(folder string, entries []entry) []entry {
	moved := make([]entry, len(entries))
	for i, e := range entries {
		moved[i] = entry{folder + "/" + e.name, e.mode, e.data}
	}
	return moved
}

// withFolders puts each folder that is not listed before the first entry within it.
func withFolders(entries []entry) []entry {
	var all []entry
	listed := map[string]bool{}
	for _, e := range entries {
		listed[e.name] = true
		for i, c := range e.name {
			if folder := e.name[:i+1]; c == '/' && !listed[folder] {
				listed[folder] = true
				all = append(all, entry{folder, 0o755, nil})
			}
		}
		all = append(all, e)
	}
	return all
}

// tarball returns a gzipped tar in which root owns everything.
func tarball(entries []entry, date time.Time) ([]byte, error) {
	var out bytes.Buffer
	zipper := gzip.NewWriter(&out)
	archive := tar.NewWriter(zipper)
	for _, e := range withFolders(entries) {
		header := &tar.Header{
			Typeflag: tar.TypeReg, Name: e.name, Mode: int64(e.mode), Size: int64(len(e.data)),
			ModTime: date, Uname: "root", Gname: "root", Format: tar.FormatGNU,
		}
		if strings.HasSuffix(e.name, "/") {
			header.Typeflag = tar.TypeDir
		}
		if err := archive.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := archive.Write(e.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), zipper.Close())
	return out.Bytes(), err
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	zipper, _ := gzip.NewWriterLevel(&out, gzip.BestCompression) // the level is valid, and a buffer takes everything
	_, _ = zipper.Write(data)
	_ = zipper.Close()
	return out.Bytes()
}
