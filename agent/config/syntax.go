package config

import (
	"errors"
	"fmt"
	"strings"

	"github.com/BurntSushi/toml"
)

const maxFaults = 100

// A document is a parsed file and the faults found in it so far.
type document struct {
	meta     toml.MetaData
	root     toml.Primitive
	faults   []fault
	unlisted int // faults past maxFaults
}

// A fault is one thing for the user to mend.
type fault struct {
	line        int // zero when unknown
	key, advice string
}

func (f fault) in(file string) error {
	if f.line > 0 {
		file = fmt.Sprintf("%s:%d", file, f.line)
	}
	if f.key == "" {
		return fmt.Errorf("%s: %s", file, f.advice)
	}
	return fmt.Errorf("%s: %s: %s", file, f.key, f.advice)
}

// unreadable stands in for a value whose syntax error is already reported.
const unreadable, unreadableTOML = "\x00", `"\u0000"`

// parse reads the TOML. The parser stops at its first error, so a line with a
// bad value is patched and the text parsed again, to find the other faults too.
func (d *document) parse(data []byte) (values map[string]any, ok bool) {
	text, ok := d.decodeText(data)
	if !ok {
		return nil, false
	}
	lines := strings.Split(text, "\n")
	for len(d.faults) < maxFaults {
		var err error
		if d.meta, err = toml.Decode(strings.Join(lines, "\n"), &d.root); err == nil {
			err = d.meta.PrimitiveDecode(d.root, &values)
		}
		if err == nil {
			return values, true
		}
		var syntax toml.ParseError
		if !errors.As(err, &syntax) {
			d.faults = append(d.faults, fault{advice: "this is not a TOML file"})
			break
		}
		n := min(max(syntax.Position.Line, 1), len(lines))
		key, value := splitAssignment(lines[n-1])
		d.faults = append(d.faults, fault{n, key, syntaxAdvice(syntax.Message, lines[n-1])})
		if key == "" || value == unreadableTOML || isRedefinition(syntax.Message) || mayContinue(value) {
			break
		}
		lines[n-1] = key + " = " + unreadableTOML
	}
	return nil, false
}

// splitAssignment returns the halves of a line `key = value`, or nothing for any other line.
func splitAssignment(line string) (key, value string) {
	key, value, found := strings.Cut(line, "=")
	if key = strings.Trim(key, " \t"); !found || !isBareKey(key) {
		return "", ""
	}
	return key, strings.TrimSpace(value)
}

func isBareKey(key string) bool {
	return key != "" && strings.Trim(key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") == ""
}

func isRedefinition(message string) bool {
	return strings.HasPrefix(message, "Key '") && strings.Contains(message, "already")
}

// mayContinue reports whether a value could go on in the next line.
func mayContinue(value string) bool {
	open := strings.Count(value, "[") + strings.Count(value, "{") - strings.Count(value, "]") - strings.Count(value, "}")
	return open > 0 || strings.Contains(value, `"""`) || strings.Contains(value, "'''")
}

// syntaxAdvice explains a line that does not parse. It repeats neither the
// value nor the parser's quotation of it, since any line may hold a password.
func syntaxAdvice(message, line string) string {
	key, value := splitAssignment(line)
	line = strings.TrimSpace(line)
	switch {
	case isRedefinition(message):
		name, _, _ := strings.Cut(strings.TrimPrefix(message, "Key '"), "' ")
		return name + " is defined twice; remove or rename one"
	case strings.ContainsAny(line, "“”„‘’"):
		return `curly quotes do not work; retype them as straight ones (")`
	case strings.ContainsAny(line, "\u00a0\u202f\u200b\ufeff") || strings.Contains(message, `\u00a0`):
		return "there is an invisible character here, probably pasted from a web page; retype the line"
	case strings.HasPrefix(line, "```"):
		return "the lines of backticks belong to the page that this was copied from; remove them"
	case strings.HasPrefix(line, "["):
		return `a table's heading looks like [sensor.kitchen], alone on its line; a name with more than a to z, digits, _ and - needs quotes, as in [sensor."living room"]`
	case key == "":
		return `expected key = value, a [table] heading or a # comment; check here and just above for a missing =, comma, quote or bracket`
	case value == "" || value[0] == '#':
		return "the value is missing; give one after the =, or remove the line"
	case strings.Contains(message, "escape") || strings.Contains(message, "hexadecimal digits after"):
		return `a backslash is special between double quotes; use single quotes, as in 'C:\folder'`
	case value[0] == '"' || value[0] == '\'':
		return "text needs one matching pair of quotes, and only a # comment may follow it; use single quotes around text that holds double ones"
	case value[0] == '[':
		return `a list looks like ["first", "second"] or [1, 2], with commas between the items and quotes around text`
	case value[0] == '{':
		return `an inline table looks like { model = "Nexus-TH", id = 41 }`
	}
	return fmt.Sprintf(`text, durations and sizes need quotes, as in %s = "..."; numbers look like 0.5, and switches are true or false`, key)
}

// keyPath locates a value, from the top of the file.
type keyPath []string

func (p keyPath) String() string { return toml.Key(p).String() }

// line finds where a key, or else the nearest table around it, is written.
// The parser gives positions away only in errors, so one is provoked.
func (d *document) line(path keyPath) (line int) {
	at := d.root
	for _, key := range path {
		var children map[string]toml.Primitive
		if d.meta.PrimitiveDecode(at, &children) != nil {
			break
		}
		child, ok := children[key]
		if !ok {
			break
		}
		var located toml.ParseError
		if errors.As(d.meta.PrimitiveDecode(child, new(refusal)), &located) {
			line = located.Position.Line
		}
		at = child
	}
	return line
}

type refusal struct{}

func (*refusal) UnmarshalTOML(any) error { return errors.ErrUnsupported }
