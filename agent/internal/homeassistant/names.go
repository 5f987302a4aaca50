package homeassistant

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

func isAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

// identifier keeps to the characters that a discovery topic allows, and keeps distinct names distinct.
func identifier(name string) string {
	safe := strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || r == '-' {
			return r
		}
		return '_'
	}, name)
	if safe != name {
		return fmt.Sprintf("%s_%08x", safe, crc32.ChecksumIEEE([]byte(name)))
	}
	return safe
}

// slug writes a name as an entity id needs it: lower case, with single underscores.
func slug(name string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !isAlphanumeric(r) }), "_"))
}

// distinctSlug adds a checksum where nothing is left of the name, or another name leaves the same.
func distinctSlug(name string, others []string) string {
	plain := slug(name)
	clashes := func(other string) bool { return other != name && slug(other) == plain }
	if plain == name || plain != "" && !slices.ContainsFunc(others, clashes) {
		return plain
	}
	return slug(fmt.Sprintf("%s %08x", plain, crc32.ChecksumIEEE([]byte(name))))
}
