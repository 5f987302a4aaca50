package number

import (
	"bytes"
	"unicode"
)

// Trim removes white space, byte-order marks and the NULs that C firmware leaves behind.
func Trim(text []byte) []byte {
	if len(text) > 0 && text[0]-'!' < 0x5e && text[len(text)-1]-'!' < 0x5e {
		return text
	}
	return trimSlowly(text)
}

//go:noinline
func trimSlowly(text []byte) []byte { // apart, so that Trim is small enough to inline
	return bytes.TrimFunc(text, func(r rune) bool { return r == 0 || r == '\ufeff' || r == '\u200b' || unicode.IsSpace(r) })
}

// Lower writes text into room in lower case, for looking it up among short words.
// Text that does not fit gives a result that is no word.
func Lower(room *[16]byte, text []byte) []byte {
	if len(text) > len(room) {
		return append(room[:0], 0)
	}
	for i, c := range text {
		if c-'A' < 26 {
			c += 'a' - 'A'
		}
		room[i] = c
	}
	return room[:len(text)]
}

// IsUnavailable reports whether text is a way of saying that there is no value.
func IsUnavailable(text []byte) bool {
	var room [16]byte
	switch string(Lower(&room, text)) {
	case "", "null", "nil", "none", "unavailable", "unknown", "undefined", "undef", "na", "n/a", "n.a.", `\n`,
		"nan", "-nan", "+nan", "<na>", "inf", "-inf", "+inf", "infinity", "-infinity", "+infinity", "ovf",
		"-", "--", "---", "–", "—", "?", "#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!":
		return true
	}
	return false
}

// State returns the number for a two-state word such as "ON".
func State(text []byte) (float64, bool) {
	var room [16]byte
	switch string(Lower(&room, text)) {
	case "on", "true", "open":
		return 1, true
	case "off", "false", "closed":
		return 0, true
	}
	return 0, false
}
