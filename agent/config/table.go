package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"
)

// A table hands out the values of one TOML table by type. A getter reports a
// bad value and returns the fallback, so that reading goes on to the next fault.
type table struct {
	doc    *document
	path   keyPath
	item   int // position in an array of tables, from 1; zero for a plain table
	values map[string]any
}

// failf reports a fault at key, or at the table itself if key is empty.
func (t table) failf(key, format string, args ...any) {
	if len(t.doc.faults) >= maxFaults {
		t.doc.unlisted++
		return
	}
	path := t.path
	if key != "" {
		path = t.pathTo(key)
	}
	advice := fmt.Sprintf(format, args...)
	if t.item > 0 {
		// Only the last table of an array has a known line, so point at their owner.
		advice += fmt.Sprintf(" (in %s number %d)", t.path[len(t.path)-1], t.item)
		t.doc.faults = append(t.doc.faults, fault{t.doc.line(t.path[:len(t.path)-1]), path.String(), advice})
		return
	}
	t.doc.faults = append(t.doc.faults, fault{t.doc.line(path), path.String(), advice})
}

func (t table) pathTo(key string) keyPath { return append(slices.Clip(t.path), key) }

func (t table) has(key string) bool {
	_, ok := t.values[key]
	return ok
}

func (t table) keys() []string { return slices.Sorted(maps.Keys(t.values)) }

// get returns the value at key if it is a T, and otherwise says what is wanted.
func get[T any](t table, key, wanted string) (T, bool) {
	value, present := t.values[key]
	if !present || value == unreadable {
		return *new(T), false
	}
	typed, ok := value.(T)
	if !ok {
		t.failf(key, "needs %s", wanted)
	}
	return typed, ok
}

// child returns the table at key, which is empty if there is none.
func (t table) child(key string) table {
	path := t.pathTo(key)
	values, _ := get[map[string]any](t, key, fmt.Sprintf("to be a table, headed [%s] in single brackets", path))
	return table{doc: t.doc, path: path, values: values}
}

// named returns the tables [kind.NAME] in the file's order.
func (t table) named(kind string, limit int) (tables []table) {
	all, _ := get[map[string]any](t, kind, fmt.Sprintf("a name and single brackets, as in [%s.kitchen]", kind))
	parent := table{doc: t.doc, path: t.pathTo(kind), values: all}
	seen := map[string]bool{}
	for _, key := range t.doc.meta.Keys() {
		if len(key) < 2 || key[0] != kind || all == nil || seen[key[1]] {
			continue
		}
		seen[key[1]] = true
		wanted := fmt.Sprintf("to be in a table with a name and single brackets, as in [%s.kitchen]", kind)
		if values, ok := get[map[string]any](parent, key[1], wanted); ok {
			tables = append(tables, table{doc: t.doc, path: parent.pathTo(key[1]), values: values})
		}
	}
	if len(tables) > limit {
		t.failf(kind, "there are %d, and one agent takes at most %d", len(tables), limit)
	}
	return tables
}

// array returns the tables [[key]], of which their owner takes so many.
func (t table) array(key string, limit int, owner string) (tables []table) {
	all, headed := t.values[key].([]map[string]any)
	if !headed {
		wanted := fmt.Sprintf("double brackets, as in [[%s]]", t.pathTo(key))
		items, _ := get[[]any](t, key, wanted)
		for _, item := range items {
			values, ok := item.(map[string]any)
			if !ok {
				t.failf(key, "needs %s", wanted)
				return nil
			}
			all = append(all, values)
		}
	}
	if len(all) > limit {
		t.failf(key, "there are %d, and %s takes at most %d", len(all), owner, limit)
		return nil
	}
	for i, values := range all {
		tables = append(tables, table{t.doc, t.pathTo(key), i + 1, values})
	}
	return tables
}

// name is the NAME of a [kind.NAME] table.
func (t table) name() string { return t.path[len(t.path)-1] }

func (t table) text(key, fallback string) string {
	text, ok := get[string](t, key, fmt.Sprintf(`text in quotes, as in %s = "..."`, key))
	switch {
	case !ok:
	case len(text) > maxTextBytes:
		t.failf(key, "is longer than %d bytes", maxTextBytes)
	case strings.ContainsFunc(text, unicode.IsControl):
		t.failf(key, `holds a tab, line break or other control character; to keep a backslash, use single quotes, as in 'C:\temp'`)
	default:
		return text
	}
	return fallback
}

// choice returns one of options, of which the first is the default.
func (t table) choice(key string, options ...string) string {
	text := t.text(key, options[0])
	if !slices.Contains(options, text) {
		t.failf(key, "%q is not a choice; %s", text, suggest(text, options))
		return options[0]
	}
	return text
}

// list returns the items at key. One item may stand without brackets.
func (t table) list(key string) []any {
	value, ok := get[any](t, key, "a list")
	if items, isList := value.([]any); isList || !ok {
		return items
	}
	return []any{value}
}

func (t table) texts(key, example string) (texts []string) {
	for _, item := range t.list(key) {
		text, ok := item.(string)
		if !ok {
			t.failf(key, "needs a list of text in quotes, as in %s = [%q]", key, example)
			return nil
		}
		texts = append(texts, text)
	}
	return texts
}

func (t table) flag(key string) bool {
	on, _ := get[bool](t, key, "true or false, without quotes")
	return on
}

func asNumber(value any) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	x, ok := value.(float64)
	return x, ok && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// optionalNumber returns nil when there is no good number at key.
func (t table) optionalNumber(key string) *float64 {
	value, present := get[any](t, key, "a number")
	x, ok := asNumber(value)
	if !ok {
		if present {
			t.failf(key, "needs a finite number without quotes, such as 2 or 0.5")
		}
		return nil
	}
	return &x
}

func (t table) number(key string, fallback float64) float64 {
	if x := t.optionalNumber(key); x != nil {
		return *x
	}
	return fallback
}

func (t table) numberIn(key string, fallback, least, most float64) float64 {
	x := t.number(key, fallback)
	if x < least || x > most {
		t.failf(key, "%g is out of range; use %g to %g (the default is %g)", x, least, most, fallback)
		return fallback
	}
	return x
}

func (t table) integer(key string, fallback, least, most int64) int64 {
	n, ok := get[int64](t, key, fmt.Sprintf("a whole number without quotes, as in %s = %d", key, fallback))
	if !ok {
		return fallback
	}
	if n < least || n > most {
		t.failf(key, "%d is out of range; use %d to %d (the default is %d)", n, least, most, fallback)
		return fallback
	}
	return n
}

// duration returns the duration at key, and whether a good one is there.
func (t table) duration(key string) (time.Duration, bool) {
	wanted := `a duration in quotes, such as "90s", "15m" or "2d"`
	if x, bare := asNumber(t.values[key]); bare {
		wanted = fmt.Sprintf(`a unit and quotes, as in "%gs" for seconds or "%gm" for minutes`, x, x)
	}
	text, ok := get[string](t, key, wanted)
	if !ok {
		return 0, false
	}
	d, err := ParseDuration(text)
	if err != nil {
		t.failf(key, "%v", err)
	}
	return d, err == nil
}

// period returns a duration that cannot be zero.
func (t table) period(key string, fallback time.Duration) time.Duration {
	d, ok := t.duration(key)
	if !ok {
		return fallback
	}
	if d < time.Millisecond {
		t.failf(key, `must be at least "1ms"; lengthen it, or remove the key`)
		return fallback
	}
	return d
}

func (t table) periodOrNever(key string, fallback time.Duration) time.Duration {
	if text, _ := t.values[key].(string); strings.EqualFold(text, "never") {
		return Never
	}
	return t.period(key, fallback)
}

func (t table) size(key string, fallback, most int64) int64 {
	text, ok := get[string](t, key, fmt.Sprintf("a size with a unit, in quotes, such as %q", formatSize(fallback)))
	if !ok {
		return fallback
	}
	bytes, err := parseSize(text)
	switch {
	case err != nil:
		t.failf(key, "%v", err)
	case bytes < 1 || bytes > float64(most):
		t.failf(key, `%q is out of range; use "1B" to %q (the default is %q)`, text, formatSize(most), formatSize(fallback))
	default:
		return int64(bytes)
	}
	return fallback
}
