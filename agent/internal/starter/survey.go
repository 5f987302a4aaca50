// Package starter surveys the messages on a broker and drafts a first config from them.
package starter

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/inkling-edge/inkling/sensors"
)

const (
	// A survey holds at most maxFields fields, each named by at most maxKeyBytes.
	maxFields   = 1024
	maxKeyBytes = 1024
	maxListed   = 200
)

// A field is one value that recurs in the messages on one topic.
type field struct {
	sensors.Field // Value is the newest
	label
	topic       string
	onBattery   bool
	key         string // tells it from every other field
	interest    interest
	low, high   float64
	live        int   // messages that the broker did not replay
	first, last int64 // their arrivals
	lastMessage int
}

// interval is the mean time between live messages, or zero if it is not known.
func (f *field) interval() time.Duration {
	if f.live < 2 {
		return 0
	}
	return time.Duration(max((f.last-f.first)/int64(f.live-1), 1))
}

// isAlive is false for what may be left from a device long gone. Statestream is retained by nature.
func (f *field) isAlive() bool { return f.live > 0 || f.entity != "" }

// A Survey gathers the numeric fields in messages, in bounded memory. The zero value is ready.
type Survey struct {
	fields        map[string]*field
	labels        labels
	messages      int
	overflowed    bool
	homeAssistant bool
}

// Counts returns how many messages were added, and how many fields are held.
func (s *Survey) Counts() (messages, fields int) { return s.messages, len(s.fields) }

// Add notes the fields of one message.
func (s *Survey) Add(topic string, payload []byte, arrival int64, retained bool) {
	s.messages++
	s.homeAssistant = s.homeAssistant || strings.HasPrefix(topic, "homeassistant/")
	if s.fields == nil {
		s.fields, s.labels = map[string]*field{}, labels{}
	}
	if strings.Count(topic, "/") >= 3 && strings.HasSuffix(topic, "/config") {
		s.labels.readDiscovery(topic, payload)
	}
	if isPlumbing(topic) {
		return
	}
	fields := sensors.Fields(payload)
	s.labels.readStatestream(topic, payload)
	s.labels.readDomoticz(topic, payload, fields)
	onBattery := slices.ContainsFunc(fields, func(f sensors.Field) bool { return f.Path == "battery" })
	for _, found := range fields {
		f := s.field(topic, found)
		if f == nil {
			continue
		}
		f.onBattery = onBattery
		f.Value, f.low, f.high = found.Value, min(f.low, found.Value), max(f.high, found.Value)
		if !retained && f.lastMessage != s.messages { // a batch may repeat a field
			if f.live++; f.live == 1 {
				f.first = arrival
			}
			f.last, f.lastMessage = arrival, s.messages
		}
	}
}

// field returns the record of a field, which is new if need be, or nil if its name is too long.
func (s *Survey) field(topic string, found sensors.Field) *field {
	key := labelKey(topic, found.Match, found.Path) + "\x00" + found.Format
	if f, known := s.fields[key]; known || len(key) > maxKeyBytes {
		return f
	}
	if len(s.fields) == maxFields {
		// Making room, and not refusing, keeps a flood from hiding the sensors that speak after it.
		for _, dull := range s.ranked()[maxFields/2:] {
			delete(s.fields, dull.key)
		}
		s.overflowed = true
	}
	f := &field{Field: found, topic: strings.Clone(topic), key: key, low: found.Value, high: found.Value}
	s.fields[key] = f
	return f
}

// ranked returns the fields, those most worth predicting first.
func (s *Survey) ranked() []*field {
	for _, f := range s.fields { // a label may come after its field
		f.label = s.labels.of(f)
		f.interest = f.guessInterest()
	}
	first := func(a, b bool) int { return cmp.Compare(rank(b), rank(a)) }
	return slices.SortedFunc(maps.Values(s.fields), func(a, b *field) int {
		return cmp.Or(
			first(a.interest > housekeeping, b.interest > housekeeping),
			first(a.isAlive(), b.isAlive()),
			cmp.Compare(b.interest, a.interest),
			first(a.low < a.high, b.low < b.high),
			first(a.live > 1, b.live > 1),
			strings.Compare(a.key, b.key))
	})
}

func rank(good bool) int {
	if good {
		return 1
	}
	return 0
}

// List writes a table of the fields, by topic.
func (s *Survey) List(w io.Writer) error {
	fields := s.ranked()
	fields = fields[:min(len(fields), maxListed)]
	slices.SortFunc(fields, func(a, b *field) int { return strings.Compare(a.key, b.key) })
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "TOPIC\tFIELD\tLAST\tRANGE\tRATE")
	for _, f := range fields {
		name := strings.TrimSpace(cmp.Or(f.Path, "(whole payload)") + " " + matchTable(f.Match))
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", printable(f.topic), printable(name), number(f.Value), f.span(), f.rate())
	}
	if s.overflowed || len(s.fields) > maxListed {
		fmt.Fprintf(table, "\nThere were more fields than these %d. Narrow the search with --topic.\n", len(fields))
	}
	return table.Flush()
}

func (f *field) span() string {
	if f.low == f.high {
		return "steady"
	}
	return number(f.low) + " to " + number(f.high)
}

func (f *field) rate() string {
	switch interval := f.interval(); {
	case f.live == 0:
		return "retained only"
	case f.live == 1:
		return "once"
	case interval < time.Millisecond:
		return "in one burst"
	case interval < time.Second:
		return "every " + interval.Round(time.Millisecond).String()
	default:
		return "every " + interval.Round(time.Second).String()
	}
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

func isUnprintable(r rune) bool { return !unicode.IsPrint(r) }

// printable keeps a device's bytes from steering the terminal.
func printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, isUnprintable) {
		return strconv.Quote(text)
	}
	return text
}
