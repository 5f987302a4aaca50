package history

import (
	"fmt"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/sensors"
)

// warnings counts each kind of trouble in one file and remembers its first case.
// The kinds are fixed texts, a few for each sensor, so the list is bounded.
type warnings struct {
	counted []warning
	notes   []string
	muted   bool // while looking ahead at lines that will be read again
}

type warning struct {
	what, example string
	line, count   int
}

func (w *warnings) count(what string, line int, example []byte) {
	if w.muted {
		return
	}
	for i := range w.counted {
		if w.counted[i].what == what {
			w.counted[i].count++
			return
		}
	}
	w.counted = append(w.counted, warning{what, excerpt(example), line, 1})
}

func (w *warnings) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(w.notes, text) {
		w.notes = append(w.notes, text)
	}
}

func (w *warnings) lines(file string) (lines []string) {
	for _, text := range w.notes {
		lines = append(lines, file+": "+text)
	}
	for _, c := range w.counted {
		line := fmt.Sprintf("%s: %s: %d, first on line %d", file, c.what, c.count, c.line)
		if c.example != "" {
			line += fmt.Sprintf(" (%q)", c.example)
		}
		lines = append(lines, line)
	}
	return lines
}

// excerpt shortens text for a message.
func excerpt(text []byte) string {
	const most = 60
	if len(text) > most {
		return strings.ToValidUTF8(string(text[:most]), "") + "…"
	}
	return string(sensors.AppendWestern(nil, text))
}
