package sensors

import (
	"bytes"
	"strings"

	"github.com/inkling-edge/inkling/sensors/internal/number"
)

// An influxLine is "measurement,tag=a,tag=b field=1,field=2 timestamp", in parts that keep their escapes.
type influxLine struct {
	measurement, tags, fields, timestamp []byte
}

// cutInfluxLine reads the first line that is not blank or a comment. It reports false for a malformed one.
func cutInfluxLine(payload []byte) (line influxLine, rest []byte, ok bool) {
	for payload = number.Trim(payload); len(payload) > 0 && payload[0] == '#'; payload = number.Trim(payload) {
		_, payload, _ = bytes.Cut(payload, []byte("\n"))
	}
	if len(payload) == 0 {
		return line, nil, true
	}
	_, nextLine, _ := bytes.Cut(payload, []byte("\n"))
	end := indexUnescaped(payload, " \n")
	line.measurement, line.tags = cutUnescaped(payload[:end], ",")
	fields := bytes.TrimLeft(payload[end:], " ")
	for rest = fields; ; rest = rest[1:] {
		var key, value []byte
		if key, value, rest = cutInfluxField(rest); len(key) == 0 || len(value) == 0 {
			return line, nextLine, false
		}
		if len(rest) == 0 || rest[0] != ',' {
			break
		}
	}
	line.fields = fields[:len(fields)-len(rest)]
	line.timestamp, rest, _ = bytes.Cut(rest, []byte("\n"))
	line.timestamp = number.Trim(line.timestamp)
	_, n := number.Scan(line.timestamp, '.')
	return line, rest, n == len(line.timestamp)
}

// cutInfluxField reads key=value, leaving the separator after it. The value is nil if malformed.
func cutInfluxField(text []byte) (key, value, rest []byte) {
	equals := indexUnescaped(text, "=, \n")
	if equals == len(text) || text[equals] != '=' {
		return nil, nil, nil
	}
	key, text = text[:equals], text[equals+1:]
	end := indexUnescaped(text, ", \r\n")
	if len(text) > 0 && text[0] == '"' {
		if end = indexUnescaped(text[1:], `"`) + 2; end > len(text) {
			return nil, nil, nil
		}
	}
	return key, text[:end], text[end:]
}

// indexUnescaped returns where the first of stops is that has no backslash before it, or the length.
func indexUnescaped(text []byte, stops string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' {
			i++
		} else if text[i] <= '=' && strings.IndexByte(stops, text[i]) >= 0 {
			return i
		}
	}
	return len(text)
}

func cutUnescaped(text []byte, separator string) (before, after []byte) {
	i := indexUnescaped(text, separator)
	return text[:i], text[min(i+1, len(text)):]
}

// appendUnescaped drops the backslashes before commas, spaces, equals signs, quotes and backslashes.
func appendUnescaped(dst, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) && strings.IndexByte(`, ="\`, text[i+1]) >= 0 {
			i++
		}
		dst = append(dst, text[i])
	}
	return dst
}

// unescaped returns the plain text, valid until the next call.
func (d *Decoder) unescaped(text []byte) []byte {
	if len(text) > maxText || bytes.IndexByte(text, '\\') < 0 {
		return text
	}
	return appendUnescaped(d.text[:0], text)
}

// influxScalar strips a value of its quotes or its integer suffix, and spells out t and f.
func influxScalar(value []byte) []byte {
	switch n := len(value); {
	case n > 1 && value[0] == '"':
		return value[1 : n-1]
	case n > 1 && (value[n-1] == 'i' || value[n-1] == 'u') && number.IsDigit(value[n-2]):
		return value[:n-1]
	case n == 1 && value[0]|0x20 == 't':
		return wordTrue
	case n == 1 && value[0]|0x20 == 'f':
		return wordFalse
	}
	return value
}

var wordTrue, wordFalse = []byte("true"), []byte("false")

// influxField returns a field's plain value, valid until the next call.
func (d *Decoder) influxField(line influxLine, name string) (value []byte, ok bool) {
	for rest := line.fields; len(rest) > 0; rest = bytes.TrimPrefix(rest, []byte(",")) {
		var key []byte
		if key, value, rest = cutInfluxField(rest); string(d.unescaped(key)) == name {
			return d.unescaped(influxScalar(value)), true
		}
	}
	return nil, false
}

// influxHolds looks for a condition's key among the tags, then as the measurement, then among the fields.
func (d *Decoder) influxHolds(line influxLine, c condition) bool {
	for rest := line.tags; len(rest) > 0; {
		var tag []byte
		tag, rest = cutUnescaped(rest, ",")
		if key, value := cutUnescaped(tag, "="); string(d.unescaped(key)) == c.path {
			return string(d.unescaped(value)) == c.text
		}
	}
	if c.path == "_measurement" || c.path == "measurement" {
		return string(d.unescaped(line.measurement)) == c.text
	}
	value, ok := d.influxField(line, c.path)
	return ok && string(value) == c.text
}

func (d *Decoder) extractInflux(s *sensor) {
	for rest := d.message.payload; len(rest) > 0; {
		line, after, ok := cutInfluxLine(rest)
		if rest = after; !ok {
			s.note(errNotInflux)
		} else if err := d.extractInfluxLine(s, line); err != nil {
			s.note(err)
		}
	}
}

func (d *Decoder) extractInfluxLine(s *sensor, line influxLine) error {
	for _, c := range s.conditions {
		if !d.influxHolds(line, c) {
			return errNoMatch
		}
	}
	text, ok := d.influxField(line, s.Field)
	if !ok {
		return errAbsent
	}
	value, err := s.value(text)
	if err != nil {
		return err
	}
	if len(line.timestamp) == 0 && s.TimeField != "" {
		line.timestamp, _ = d.influxField(line, s.TimeField)
	}
	d.addAt(s, value, line.timestamp)
	return nil
}
