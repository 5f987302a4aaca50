package textfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// ErrLongLine reports a line that was skipped for its length. Reading can go on.
var ErrLongLine = errors.New("the line is too long")

const chunk = 32 << 10

var byteOrderMark = []byte("\ufeff")

// lines is the state of one pass. The record in hand is buffer[start:end], and the next begins at next.
type lines struct {
	text             io.Reader
	err              error
	buffer           []byte
	start, end, next int
	firstEnd         int // of the record's first line
	number, joined   int
}

// Line returns the number of the line on which the record in hand starts, from 1.
func (f *File) Line() int { return f.number }

// Unterminated reports whether the text ended without a line end after the record in hand.
func (f *File) Unterminated() bool { return f.end == f.next }

// Next returns the next line without its end, valid until the next call, or io.EOF.
func (f *File) Next() ([]byte, error) {
	f.skipLineFeed()
	f.number, f.joined, f.start = f.number+f.joined+1, 0, f.next
	err := f.findEnd()
	if err == ErrLongLine {
		for err == ErrLongLine {
			f.start, f.next = f.end, f.end
			err = f.findEnd()
		}
		return nil, ErrLongLine
	}
	f.firstEnd = f.end - f.start
	return f.record(), err
}

// Extend returns the record in hand with the next line joined to it, if there is one and it fits.
// After false, call Retreat.
func (f *File) Extend() ([]byte, bool) {
	f.skipLineFeed()
	f.joined++
	err := f.findEnd()
	return f.record(), err == nil
}

// Retreat undoes every Extend of the record in hand and returns its first line.
func (f *File) Retreat() []byte {
	f.end, f.joined = f.start+f.firstEnd, 0
	f.next = min(f.end+1, len(f.buffer))
	return f.record()
}

// record drops a byte-order mark from any line, since files get concatenated.
func (f *File) record() []byte { return bytes.TrimPrefix(f.buffer[f.start:f.end], byteOrderMark) }

// skipLineFeed completes a CR LF only when the next line is wanted, so that a pipe's last line never waits.
func (f *File) skipLineFeed() {
	if f.end == f.next || f.buffer[f.end] != '\r' {
		return
	}
	for f.next == len(f.buffer) && f.err == nil {
		f.fill()
	}
	if f.next < len(f.buffer) && f.buffer[f.next] == '\n' {
		f.next++
	}
}

func (f *File) findEnd() error {
	for searched := 0; ; f.fill() {
		i := indexLineEnd(f.buffer[f.next+searched:])
		if i >= 0 {
			f.end = f.next + searched + i
			f.next = f.end + 1
			return nil
		}
		f.end, searched = len(f.buffer), len(f.buffer)-f.next
		switch {
		case f.end-f.start > f.MaxLine:
			return ErrLongLine
		case f.err == io.EOF && searched > 0:
			f.next = f.end
			return nil
		case f.err != nil:
			f.next = f.end
			return f.err
		}
	}
}

// indexLineEnd searches a piece at a time, or a file with only CRs would be scanned to its end for each line.
func indexLineEnd(text []byte) int {
	for from := 0; from < len(text); from += 512 {
		piece := text[from:min(from+512, len(text))]
		end := bytes.IndexByte(piece, '\n')
		if end >= 0 {
			piece = piece[:end]
		}
		if cr := bytes.IndexByte(piece, '\r'); cr >= 0 {
			return from + cr
		} else if end >= 0 {
			return from + end
		}
	}
	return -1
}

func (f *File) fill() {
	if f.start > 0 {
		f.buffer = f.buffer[:copy(f.buffer, f.buffer[f.start:])]
		f.start, f.end, f.next = 0, f.end-f.start, f.next-f.start
	}
	if cap(f.buffer)-len(f.buffer) < chunk {
		f.buffer = slices.Grow(f.buffer, 2*chunk)
	}
	n, err := f.text.Read(f.buffer[len(f.buffer):cap(f.buffer)])
	f.buffer, f.err = f.buffer[:len(f.buffer)+n], err
}
