package history

import (
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// timeNames are folded, and the likeliest come first.
var timeNames = []string{
	"time", "timestamp", "datetime", "lastchanged", "lastupdated", "ts", "epoch", "unix", "unixtime", "date",
	"yyyymmdd", "zeit", "zeitstempel", "uhrzeit", "datum", "tijd", "heure", "horodatage", "fecha", "hora", "ora",
}

// timeRank is 0 for a name that does not speak of time, 1 if one of its words does, and more if all of it does.
func timeRank(name string) int {
	parts := slices.DeleteFunc(words(name), func(word string) bool {
		return word == "utc" || word == "gmt" || word == "local" || unitNamed(word) != unitUnknown
	})
	if i := slices.Index(timeNames, strings.Join(parts, "")); i >= 0 {
		return 1 + len(timeNames) - i
	}
	if slices.ContainsFunc(parts, func(word string) bool { return slices.Contains(timeNames, word) }) {
		return 1
	}
	return 0
}

func isTimeName(name string) bool { return timeRank(name) > 1 }

// orderInName reads a hint such as "Date (dd/mm/yyyy)".
func orderInName(name string) stamp.Order {
	for _, part := range strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune(" ()[]", r) }) {
		if strings.Contains(part, "dd") && strings.Contains(part, "yy") {
			return orderOfPattern(part)
		}
	}
	return 0
}

// zoneInName reads a hint such as "time_utc" or "Date Time, GMT+01:00".
func zoneInName(name string) *time.Location {
	for _, base := range [...]string{"utc", "gmt"} {
		if !slices.Contains(words(name), base) {
			continue
		}
		_, after, _ := strings.Cut(strings.ToLower(name), base)
		var w stamp.Written
		if w.Scan([]byte("1970-01-01 00:00 Z" + strings.Trim(after, " )]"))) {
			t, _ := new(stamp.Clock).Place(&w, stamp.YearFirst, 0)
			return time.FixedZone("", int(-t/1e9))
		}
		return time.UTC
	}
	return nil
}
