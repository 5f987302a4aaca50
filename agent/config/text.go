package config

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/inkling-edge/inkling/sensors"
)

// decodeText returns a file as UTF-8 with plain line feeds, whichever of
// Notepad's encodings it was saved in.
func (d *document) decodeText(data []byte) (text string, ok bool) {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || len(data) > 1 && data[1] == 0:
		text = fromUTF16(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\xfe\xff")) || len(data) > 1 && data[0] == 0:
		text = fromUTF16(data, binary.BigEndian)
	case utf8.Valid(data):
		text = string(data)
	default:
		if line := foreignLine(data); line > 0 {
			d.faults = append(d.faults, fault{line: line, advice: "this text is in an unknown code page; save the file again with the encoding UTF-8"})
			return "", false
		}
		text = string(sensors.AppendWestern(nil, data))
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(text, "\ufeff")), true
}

// foreignLine returns the first line that does not look like Windows-1252 before
// its comment, or zero. Western words have an accent here and there, while other
// scripts give runs of high bytes, or ones that Western text has no use for.
func foreignLine(data []byte) int {
	for n, line := range bytes.Split(data, []byte("\n")) {
		setting, _, _ := bytes.Cut(line, []byte("#"))
		run := 0
		for _, b := range setting {
			if run++; b < utf8.RuneSelf {
				run = 0
			}
			if run > 2 || strings.IndexByte("\x81\x82\x83\x8d\x8f\x90\x9d", b) >= 0 {
				return n + 1
			}
		}
	}
	return 0
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}
