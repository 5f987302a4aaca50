package sensors

import (
	"errors"
	"strings"
	"unicode/utf8"
)

func checkFilter(filter string) error {
	if len(filter) > 65535 || !utf8.ValidString(filter) || strings.ContainsRune(filter, 0) {
		return errors.New("is not text that MQTT allows in a topic")
	}
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		if strings.Contains(level, "#") && (level != "#" || i < len(levels)-1) {
			return errors.New(`may have # only as its whole last level, as in "house/#"`)
		}
		if strings.Contains(level, "+") && level != "+" {
			return errors.New(`may have + only as a whole level, as in "tele/+/SENSOR"`)
		}
	}
	return nil
}

// withoutShare drops the $share/GROUP/ of a shared subscription, which its messages do not carry.
func withoutShare(filter string) string {
	if rest, ok := strings.CutPrefix(filter, "$share/"); ok {
		_, filter, _ = strings.Cut(rest, "/")
	}
	return filter
}

// Covers reports whether an MQTT filter matches a topic, or every topic that another filter does.
func Covers(filter, topic string) bool {
	if filter == "" || strings.HasPrefix(topic, "$") && filter[0] != '$' {
		return false
	}
	for filter != "#" {
		want, filterRest, filterGoesOn := strings.Cut(filter, "/")
		got, topicRest, topicGoesOn := strings.Cut(topic, "/")
		if want != "+" && want != got || got == "#" {
			return false
		}
		if !filterGoesOn || !topicGoesOn {
			return filterGoesOn == topicGoesOn || filterRest == "#"
		}
		filter, topic = filterRest, topicRest
	}
	return true
}
