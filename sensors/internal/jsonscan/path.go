package jsonscan

import (
	"errors"
	"strconv"
	"strings"
)

// Find returns the value at a path such as ENERGY.Power[1] or PMS5003."PM2.5", or nil.
//
// A key that holds dots or brackets needs no quotes: every way of splitting the
// path is tried, and the one with the shortest keys wins. Of two equal keys the last counts.
func (v Value) Find(path string) Value {
	if path == "" {
		return v
	}
	if v.IsArray() {
		index, rest, ok := cutIndex(path)
		if !ok {
			return nil
		}
		return v.element(index).Find(rest)
	}
	var best Value
	longestRest := 0
	name, afterName, quoted := cutQuoted(path)
	for c := v.Items(); c.Next(); {
		rest, ok := afterName, quoted && c.Key.Is(name)
		if !quoted {
			rest, ok = c.Key.CutFrom(path)
		}
		if !ok || len(rest) < longestRest {
			continue
		}
		if next, ok := nextStep(rest); ok {
			if found := c.Value.Find(next); found != nil {
				best, longestRest = found, len(rest)
			}
		}
	}
	if best == nil && strings.HasPrefix(path, "$.") {
		return v.Find(path[2:])
	}
	return best
}

// StartsWithIndex reports whether a path's first step picks an element of an array.
func StartsWithIndex(path string) bool {
	_, _, ok := cutIndex(path)
	return ok
}

// element counts from the end for a negative index.
func (v Value) element(index int) Value {
	if index < 0 {
		for c := v.Items(); c.Next(); {
			index++
		}
	}
	for c := v.Items(); index >= 0 && c.Next(); index-- {
		if index == 0 {
			return c.Value
		}
	}
	return nil
}

// nextStep takes what follows a key, and reports whether a step can end there.
func nextStep(rest string) (string, bool) {
	if rest == "" || rest[0] == '[' {
		return rest, true
	}
	return rest[1:], rest[0] == '.' && len(rest) > 1
}

// cutIndex reads a step of the form [3], [-1] or 3.
func cutIndex(path string) (index int, rest string, ok bool) {
	rest, bracketed := strings.CutPrefix(strings.TrimPrefix(path, "$"), "[")
	rest, negative := strings.CutPrefix(rest, "-")
	digits := 0
	for ; digits < min(len(rest), 9) && rest[digits]-'0' <= 9; digits++ {
		index = index*10 + int(rest[digits]-'0')
	}
	rest, closed := strings.CutPrefix(rest[digits:], "]")
	if negative {
		index = -index
	}
	rest, ok = nextStep(rest)
	return index, rest, ok && digits > 0 && closed == bracketed
}

// cutQuoted reads a step of the form "key" or ["key"], with either kind of quote.
func cutQuoted(path string) (name, rest string, ok bool) {
	path, bracketed := strings.CutPrefix(path, "[")
	if path == "" || !isQuote(path[0]) {
		return "", "", false
	}
	name, rest, ok = strings.Cut(path[1:], path[:1])
	if ok && bracketed {
		rest, ok = strings.CutPrefix(rest, "]")
	}
	return name, rest, ok
}

// CheckPath reports the slips in a path that would keep it from ever matching.
func CheckPath(path string) error {
	for rest := path; rest != ""; {
		_, after, quoted := cutQuoted(rest)
		switch {
		case quoted:
		case isQuote(rest[0]) || len(rest) > 1 && rest[0] == '[' && isQuote(rest[1]):
			return errors.New("has a quote or bracket that is not closed")
		case rest[0] == '.':
			return errors.New("has a dot with no key before it")
		case rest[0] == '[' && !strings.Contains(rest, "]"):
			return errors.New("has a [ without its ]")
		case strings.HasPrefix(rest, "[*]"):
			return errors.New("needs a number between [ and ], counting from 0; one [*] is for a sensor with ahead = true")
		case strings.HasPrefix(rest, "[]"):
			return errors.New("needs a number between [ and ], counting from 0")
		default:
			if end := strings.IndexAny(rest[1:], ".["); end >= 0 {
				after = rest[1+end:]
			} else {
				after = ""
			}
		}
		var ok bool
		if rest, ok = nextStep(after); !ok {
			return errors.New("needs a dot and a key where it has " + strconv.Quote(after))
		}
	}
	return nil
}

// A Walk is a path that leads to many values: each item of an array, or each member of an object.
type Walk struct {
	Parent, Within string // the paths to the array or object, and on from each item
	Keyed          bool   // it is an object
}

// CutWalk splits a path at its [*], or before a final *. It reports false if there is neither.
func CutWalk(path string) (w Walk, ok bool) {
	for i := 0; i < len(path); i++ {
		opensStep := i == 0 || path[i-1] == '.'
		if _, after, quoted := cutQuoted(path[i:]); quoted && (opensStep || path[i] == '[') {
			i = len(path) - len(after) - 1
			continue
		}
		rest, array := strings.CutPrefix(path[i:], "[*]")
		if w.Keyed = opensStep && path[i:] == "*"; array {
			w.Within, array = nextStep(rest)
		}
		if array || w.Keyed {
			if w.Parent = strings.TrimSuffix(path[:i], "."); w.Parent == "$" {
				w.Parent = ""
			}
			return w, true
		}
	}
	return Walk{}, false
}

// Join returns the path of key within the object at parent, with quotes if the key needs them.
func Join(parent, key string) string {
	if key == "" || key == "$" || strings.ContainsAny(key, ".[]") || isQuote(key[0]) {
		quote := `"`
		if strings.Contains(key, quote) {
			quote = "'"
		}
		key = quote + key + quote
	}
	if parent == "" {
		return key
	}
	return parent + "." + key
}
