// Package textfile reads the lines of a file or a pipe as UTF-8, whatever its
// compression, encoding and line ends, in bounded memory and more than once.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// A File is text that can be read again from its start until Commit is called.
type File struct {
	MaxLine int // bytes; a longer line is reported as ErrLongLine

	source io.Reader
	seeker io.Seeker // nil for a pipe
	origin int64
	size   int64
	offset int64 // of the raw bytes handed on

	kept      Spool // what a pipe has given so far
	drained   bool  // and that is all of it
	committed bool
	buffered  *bufio.Reader
	unzipper  gzip.Reader

	lines
}

// New starts reading source. It does not close it.
func New(source io.Reader) (*File, error) {
	f := &File{source: source, MaxLine: 1 << 20}
	if file, ok := source.(*os.File); ok {
		info, err := file.Stat()
		if err == nil && info.IsDir() {
			return nil, errors.New("it is a folder; name the files in it")
		}
		if err == nil && info.Mode().IsRegular() {
			if f.origin, err = file.Seek(0, io.SeekCurrent); err == nil {
				f.seeker, f.size = file, info.Size()-f.origin
			}
		}
	}
	f.buffered = bufio.NewReader(nil)
	return f, f.Rewind()
}

// IsPipe reports whether reading ahead costs waiting and temporary space.
func (f *File) IsPipe() bool { return f.seeker == nil }

// Progress returns the share read so far, and 0 for a pipe.
func (f *File) Progress() float64 {
	if f.size <= 0 {
		return 0
	}
	return min(float64(f.offset)/float64(f.size), 1)
}

// Commit rewinds for the last time, so that a pipe's bytes need not be kept.
func (f *File) Commit() error {
	f.committed = true
	return f.Rewind()
}

// Rewind goes back to the first line.
func (f *File) Rewind() error {
	if f.offset = 0; f.seeker != nil {
		if _, err := f.seeker.Seek(f.origin, io.SeekStart); err != nil {
			return err
		}
	}
	text := f.buffered
	text.Reset(raw{f})
	if magic, _ := text.Peek(2); string(magic) == "\x1f\x8b" {
		if err := f.unzipper.Reset(text); err != nil {
			return fmt.Errorf("its gzip header is damaged: %w", err)
		}
		text = bufio.NewReader(unzipped{&f.unzipper})
	}
	decoded, err := decode(text)
	f.lines = lines{text: decoded, buffer: f.buffer[:0]}
	return err
}

// Close releases the temporary space.
func (f *File) Close() error { return f.kept.Close() }

// raw gives the source's bytes, from the spool if they have been read before.
type raw struct{ *File }

func (r raw) Read(p []byte) (n int, err error) {
	if left := r.kept.Size() - r.offset; left > 0 {
		n, err = r.kept.ReadAt(p[:min(int64(len(p)), left)], r.offset)
	} else if r.drained {
		err = io.EOF
	} else if n, err = r.source.Read(p); r.IsPipe() && !r.committed {
		r.drained = err == io.EOF
		if _, err := r.kept.Write(p[:n]); err != nil {
			return 0, err
		}
	}
	r.offset += int64(n)
	return n, err
}

type unzipped struct{ io.Reader }

func (u unzipped) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = fmt.Errorf("the gzip data is damaged or cut short: %w", err)
	}
	return n, err
}

// refuseBinary names the formats that people take for tables.
func refuseBinary(head []byte) error {
	for _, format := range [...]struct{ magic, advice string }{
		{"PK\x03\x04", "a zip archive or a spreadsheet (xlsx, ods); unpack it, or save it as CSV"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
		{"SQLite format", "an SQLite database; export it as CSV"},
		{"PAR1\x15", "a Parquet file; export it as CSV"},
		{"%PDF", "a PDF document"},
		{"BZh9", "compressed with bzip2; pipe it in through bzcat"},
		{"\xfd7zXZ", "compressed with xz; pipe it in through xzcat"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it in through zstdcat"},
	} {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return errors.New("it is not text but " + format.advice)
		}
	}
	return nil
}
