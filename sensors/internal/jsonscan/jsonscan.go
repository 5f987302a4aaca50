// Package jsonscan finds values in JSON text without allocating.
//
// It reads JSON as firmware writes it: any bare word may stand as a value
// (nan, None, True), strings may have single quotes, and a last comma is allowed.
package jsonscan

import (
	"errors"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxDepth is how deeply objects and arrays may nest.
const MaxDepth = 64

// The reasons for which Check refuses a text.
var (
	ErrMalformed = errors.New("the payload is not valid JSON")
	ErrCutShort  = errors.New("the JSON is cut short")
	ErrTooDeep   = errors.New("the JSON is nested more than 64 deep")
)

// A Value is the text of one value that passed Check, or nil for none.
type Value []byte

// Check returns the one value that text holds.
func Check(text []byte) (Value, error) {
	start := skipSpace(text, 0)
	end, err := check(text, start, 0)
	if err != nil {
		return nil, err
	}
	if skipSpace(text, end) < len(text) {
		return nil, ErrMalformed
	}
	return text[start:end], nil
}

func check(text []byte, i, depth int) (end int, err error) {
	if i >= len(text) {
		return 0, ErrCutShort
	}
	if text[i] != '{' && text[i] != '[' {
		if end = skipScalar(text, i); end == i {
			return 0, ErrMalformed
		} else if end > len(text) {
			return 0, ErrCutShort
		}
		return end, nil
	}
	if depth == MaxDepth {
		return 0, ErrTooDeep
	}
	closer := text[i] + 2 // true of both kinds of bracket
	for i = skipSpace(text, i+1); i < len(text) && text[i] != closer; {
		if closer == '}' {
			if i, err = checkKey(text, i); err != nil {
				return 0, err
			}
		}
		if i, err = check(text, i, depth+1); err != nil {
			return 0, err
		}
		if i = skipSpace(text, i); i < len(text) && text[i] != closer {
			if text[i] != ',' {
				return 0, ErrMalformed
			}
			i = skipSpace(text, i+1)
		}
	}
	if i >= len(text) {
		return 0, ErrCutShort
	}
	return i + 1, nil
}

func checkKey(text []byte, i int) (valueStart int, err error) {
	if !isQuote(text[i]) {
		return 0, ErrMalformed
	}
	if i = skipSpace(text, skipScalar(text, i)); i >= len(text) {
		return 0, ErrCutShort
	}
	if text[i] != ':' {
		return 0, ErrMalformed
	}
	return skipSpace(text, i+1), nil
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

func skipSpace(text []byte, i int) int {
	for i < len(text) && text[i] <= ' ' {
		i++
	}
	return i
}

// skipScalar returns the end of a string or bare word; past the text's end for an open string.
func skipScalar(text []byte, i int) int {
	if quote := text[i]; isQuote(quote) {
		for i++; i < len(text) && text[i] != quote; i++ {
			if text[i] == '\\' {
				i++
			}
		}
		return i + 1
	}
	for ; i < len(text) && text[i] > ' '; i++ {
		switch text[i] {
		case ',', ':', '{', '}', '[', ']', '"', '\'':
			return i
		}
	}
	return i
}

// skip returns the end of a checked value.
func skip(text []byte, i int) int {
	if text[i] != '{' && text[i] != '[' {
		return skipScalar(text, i)
	}
	for depth := 0; ; i++ {
		switch text[i] {
		case '"', '\'':
			i = skipScalar(text, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
}

// IsObject reports whether v is an object.
func (v Value) IsObject() bool { return len(v) > 0 && v[0] == '{' }

// IsArray reports whether v is an array.
func (v Value) IsArray() bool { return len(v) > 0 && v[0] == '[' }

// IsString reports whether v is a string.
func (v Value) IsString() bool { return len(v) > 0 && isQuote(v[0]) }

// A Cursor steps through the members of an object or the elements of an array.
type Cursor struct {
	Key, Value Value // Key is nil in an array
	parent     Value
	at         int
}

// Items returns a cursor before the first item of v. A scalar has none.
func (v Value) Items() Cursor {
	if !v.IsObject() && !v.IsArray() {
		return Cursor{}
	}
	return Cursor{parent: v, at: 1}
}

// Next moves to the next item and reports whether there is one.
func (c *Cursor) Next() bool {
	text := c.parent
	i := skipSpace(text, c.at)
	if i >= len(text)-1 {
		return false
	}
	if text[0] == '{' {
		end := skipScalar(text, i)
		c.Key, i = text[i:end], skipSpace(text, skipSpace(text, end)+1)
	}
	end := skip(text, i)
	c.Value, c.at = text[i:end], skipSpace(text, end)+1
	return true
}

// Inner returns a string without its quotes but with its escapes, and anything else as it stands.
func (v Value) Inner() []byte {
	if v.IsString() {
		return v[1 : len(v)-1]
	}
	return v
}

// AppendText appends a string's content, or any other value as it stands.
// That is never longer than v.
func (v Value) AppendText(dst []byte) []byte {
	if !v.IsString() {
		return append(dst, v...)
	}
	for text := v.Inner(); len(text) > 0; {
		if text[0] != '\\' {
			dst, text = append(dst, text[0]), text[1:]
			continue
		}
		r, n := unescape(text)
		dst, text = utf8.AppendRune(dst, r), text[n:]
	}
	return dst
}

// CutFrom returns s without v's text, if s starts with that.
func (v Value) CutFrom(s string) (rest string, ok bool) {
	for text := v.Inner(); len(text) > 0; {
		if text[0] != '\\' {
			if s == "" || s[0] != text[0] {
				return "", false
			}
			s, text = s[1:], text[1:]
			continue
		}
		r, n := unescape(text)
		first, size := utf8.DecodeRuneInString(s)
		if size == 0 || first != r {
			return "", false
		}
		s, text = s[size:], text[n:]
	}
	return s, true
}

// Is reports whether v's text is s.
func (v Value) Is(s string) bool {
	rest, ok := v.CutFrom(s)
	return ok && rest == "" && v != nil
}

// unescape decodes the escape that text starts with. One that is unknown leaves its backslash.
func unescape(text []byte) (r rune, length int) {
	const names, meanings = `"'\/bfnrt`, "\"'\\/\b\f\n\r\t"
	for i := range len(names) {
		if len(text) > 1 && text[1] == names[i] {
			return rune(meanings[i]), 2
		}
	}
	r, ok := codeUnit(text)
	if !ok {
		return '\\', 1
	}
	if low, ok := codeUnit(text[6:]); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
		return utf16.DecodeRune(r, low), 12
	}
	if utf16.IsSurrogate(r) {
		r = utf8.RuneError
	}
	return r, 6
}

func codeUnit(text []byte) (r rune, ok bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	for _, c := range text[2:6] {
		switch {
		case c-'0' <= 9:
			r = r<<4 | rune(c-'0')
		case c|0x20-'a' <= 5:
			r = r<<4 | rune(c|0x20-'a'+10)
		default:
			return 0, false
		}
	}
	return r, true
}
