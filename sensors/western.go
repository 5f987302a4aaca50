package sensors

import "unicode/utf8"

// AppendWestern appends text as UTF-8, reading it as Windows-1252 unless it is valid UTF-8.
func AppendWestern(dst, text []byte) []byte {
	if utf8.Valid(text) {
		return append(dst, text...)
	}
	for _, c := range text {
		r := rune(c)
		if c >= 0x80 && c < 0xa0 {
			r = windows1252[c-0x80]
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

// windows1252 holds the characters 0x80 to 0x9f; the others are Unicode's own.
var windows1252 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")
