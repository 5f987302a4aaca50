package history

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/internal/textfile"
)

// western makes a name from a file valid UTF-8.
func western(name string) string { return string(sensors.AppendWestern(nil, []byte(name))) }

// fold drops what people vary in a name: letter case, spaces, underscores and hyphens.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) || r == '_' || r == '-' || r == '\'' {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(halfWidth(r)))
	}, western(name))
}

// halfWidth turns the wide forms of East Asian keyboards into ASCII.
func halfWidth(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// outline keeps a name's ASCII and puts ? for each other character, accents included.
// That matches a name in any single-byte code page, and in either Unicode normal form.
func outline(name string) string {
	var kept []byte
	for _, r := range name { // an invalid byte counts as a character
		switch {
		case unicode.Is(unicode.Mn, r) && len(kept) > 0:
			kept[len(kept)-1] = '?'
		case r >= utf8.RuneSelf:
			kept = append(kept, '?')
		default:
			kept = append(kept, byte(r))
		}
	}
	return fold(string(kept))
}

func isDoubtful(name string) bool {
	return !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Mn, r) })
}

// likenesses are the ways in which a name in a file can be the wanted one, strictest first.
var likenesses = [...]func(name, wanted string) bool{
	func(name, wanted string) bool { return western(name) == wanted },
	func(name, wanted string) bool { return strings.EqualFold(western(name), strings.TrimSpace(wanted)) },
	func(name, wanted string) bool { return fold(name) == fold(wanted) },
	func(name, wanted string) bool {
		return !utf8.ValidString(name) && fold(textfile.Cyrillic(name)) == fold(wanted)
	},
	func(name, wanted string) bool {
		return (isDoubtful(name) || isDoubtful(wanted)) && outline(name) == outline(wanted) && strings.ContainsFunc(outline(name), unicode.IsLetter)
	},
}

// findName returns the positions of the names that are most like the wanted one.
func findName(names []string, wanted string) (found []int) {
	for _, alike := range likenesses {
		for i, name := range names {
			if name != "" && alike(name, wanted) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// findFirst returns the position of the first of the choices that is among names, or -1.
func findFirst(names []string, choices ...string) int {
	for _, choice := range choices {
		if found := findName(names, choice); found != nil {
			return found[0]
		}
	}
	return -1
}

// words splits a name such as "3:Time (UTC)" or "loggedAt" into lower-case words.
func words(name string) []string {
	var spaced []rune
	previous := ' '
	for _, r := range western(name) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced = append(spaced, ' ')
		}
		spaced, previous = append(spaced, unicode.ToLower(r)), r
	}
	return strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}

// nearestName suggests the name that shares most letter pairs with the wanted one, if it shares enough.
func nearestName(names []string, wanted string) (nearest string) {
	wanted = fold(wanted)
	best := 0.0
	for _, name := range names {
		folded, shared := fold(name), 0
		for i := 0; i+2 <= len(wanted); i++ {
			if strings.Contains(folded, wanted[i:i+2]) {
				shared++
			}
		}
		if score := float64(shared) - float64(len(folded))/100; 2*shared >= len(wanted) && score > best {
			nearest, best = western(name), score
		}
	}
	return nearest
}
