package sensors

import (
	"bytes"
	"encoding/hex"
	"iter"
)

// formPairs yields the keys and values of a=1&b=2, with their escapes.
func formPairs(payload []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for rest := payload; len(rest) > 0; {
			var pair []byte
			pair, rest, _ = bytes.Cut(rest, []byte("&"))
			if key, value, ok := bytes.Cut(pair, []byte("=")); ok && !yield(key[bytes.LastIndexByte(key, '?')+1:], value) {
				return
			}
		}
	}
}

// appendFormText undoes + and %XX. A stray % stands for itself, as in 68%.
func appendFormText(dst, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		c := [1]byte{text[i]}
		if c[0] == '+' {
			c[0] = ' '
		} else if c[0] == '%' && i+2 < len(text) && isHex(text[i+1]) && isHex(text[i+2]) {
			_, _ = hex.Decode(c[:], text[i+1:i+3]) // its error would allocate
			i += 2
		}
		dst = append(dst, c[0])
	}
	return dst
}

func isHex(c byte) bool { return c-'0' <= 9 || c|0x20-'a' < 6 }

// formValue returns the plain value of a key, valid until the next call.
func (d *Decoder) formValue(name string) (text []byte, ok bool) {
	for key, value := range formPairs(d.message.payload) {
		if max(len(key), len(value)) <= maxText && string(appendFormText(d.text[:0], key)) == name {
			return appendFormText(d.text[:0], value), true
		}
	}
	return nil, false
}

func (d *Decoder) extractForm(s *sensor) error {
	if !bytes.ContainsRune(d.message.payload, '=') {
		return errNotForm
	}
	for _, c := range s.conditions {
		if text, ok := d.formValue(c.path); !ok || string(text) != c.text {
			return errNoMatch
		}
	}
	text, ok := d.formValue(s.Field)
	if !ok {
		return errAbsent
	}
	value, err := s.value(text)
	if err != nil {
		return err
	}
	written, _ := d.formValue(s.TimeField)
	if s.TimeField == "" || string(written) == "now" { // as the Weather Underground protocol allows
		written = nil
	}
	d.addAt(s, value, written)
	return nil
}
