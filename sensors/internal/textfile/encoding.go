package textfile

import (
	"bufio"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns text as UTF-8 if it is UTF-16 or UTF-32, and otherwise as it stands.
func decode(text *bufio.Reader) (io.Reader, error) {
	_, _ = text.Peek(4) // a fault comes again with the first read
	head, _ := text.Peek(text.Buffered())
	if err := refuseBinary(head); err != nil || len(head) < 4 {
		return text, err
	}
	switch start := string(head[:4]); {
	case start == "\xff\xfe\x00\x00":
		return &wide{text, binary.LittleEndian, 4}, nil
	case start == "\x00\x00\xfe\xff":
		return &wide{text, binary.BigEndian, 4}, nil
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0 && start[3] == 0:
		return &wide{text, binary.LittleEndian, 2}, nil
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0 && start[2] == 0:
		return &wide{text, binary.BigEndian, 2}, nil
	}
	return text, nil
}

// wide turns UTF-16 or UTF-32 into UTF-8. Its reads need room for a whole character.
type wide struct {
	text  *bufio.Reader
	order binary.ByteOrder
	width int
}

func (w *wide) Read(p []byte) (n int, err error) {
	for n+utf8.UTFMax <= len(p) && (n == 0 || w.text.Buffered() >= w.width) {
		r, err := w.unit()
		if err != nil {
			return n, err
		}
		if r >= 0xd800 && r < 0xdc00 {
			low, _ := w.unit()
			r = utf16.DecodeRune(r, low)
		}
		n += utf8.EncodeRune(p[n:], r)
	}
	return n, nil
}

func (w *wide) unit() (rune, error) {
	code, err := w.text.Peek(w.width)
	if err != nil {
		return 0, err
	}
	r := rune(w.order.Uint16(code))
	if w.width == 4 {
		r = rune(w.order.Uint32(code))
	}
	_, err = w.text.Discard(w.width)
	return r, err
}

// Cyrillic reads the Russian alphabet in text as Windows-1251.
func Cyrillic(text string) string {
	var decoded strings.Builder
	for _, c := range []byte(text) {
		if c >= 0xc0 {
			decoded.WriteRune('А' + rune(c-0xc0))
		} else {
			decoded.WriteRune(rune(c))
		}
	}
	return decoded.String()
}
