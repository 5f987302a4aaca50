package broker

import (
	"hash/crc32"
	"slices"
	"strings"
)

const cachedTopics = 64

// A topicCache saves making a string for each message. A new topic takes the
// place of an old one, so endless distinct topics cost nothing lasting.
type topicCache [cachedTopics]string

func (c *topicCache) intern(topic []byte) string {
	slot := &c[crc32.ChecksumIEEE(topic)%cachedTopics]
	if *slot != string(topic) {
		*slot = string(topic)
	}
	return *slot
}

// disjoint returns filters that match all that the given ones do, and no topic
// twice: a broker may send a message once for each subscription that matches.
func disjoint(filters []string) []string {
	var kept []string
	for _, filter := range filters {
		for i := 0; i < len(kept); i++ {
			if wider, ok := merge(filter, kept[i]); ok {
				// The wider filter may now meet one that was passed.
				filter, kept, i = wider, slices.Delete(kept, i, i+1), -1
			}
		}
		kept = append(kept, filter)
	}
	return kept
}

// merge returns a filter that covers a and b, if some topic matches both.
func merge(a, b string) (wider string, overlap bool) {
	if strings.HasPrefix(a, "$") != strings.HasPrefix(b, "$") {
		return "", false // a leading wildcard does not match the broker's own topics
	}
	short, long := strings.Split(a, "/"), strings.Split(b, "/")
	if len(short) > len(long) {
		short, long = long, short
	}
	for i := range long {
		switch {
		case long[i] == "#" || i < len(short) && short[i] == "#":
			return strings.Join(append(long[:i], "#"), "/"), true
		case i == len(short):
			return "", false
		case short[i] == "+" || long[i] == "+":
			long[i] = "+"
		case short[i] != long[i]:
			return "", false
		}
	}
	return strings.Join(long, "/"), true
}
