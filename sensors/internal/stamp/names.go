package stamp

import (
	"strings"
	"time"
)

// months holds English, German, French, Spanish, Italian, Dutch and Portuguese names.
var months = [12]string{
	"january januar jänner janvier enero gennaio januari janeiro",
	"february februar février febrero febbraio februari fevereiro",
	"march märz mrz mars marzo maart mrt março",
	"april avril abril aprile",
	"may mai mayo maggio mei maio",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august août agosto augustus",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dicembre dezembro",
}

// monthNamed returns the one month that word names or abbreviates, or 0.
func monthNamed(word []byte) (month int32) {
	for i, names := range months {
		if abbreviates(word, names) {
			if month != 0 {
				return 0
			}
			month = int32(i + 1)
		}
	}
	return month
}

func isWeekday(word []byte) bool {
	switch string(word) {
	case "mo", "di", "mi", "do", "fr", "sa", "so":
		return true
	}
	return abbreviates(word, "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag")
}

func abbreviates(word []byte, names string) bool {
	for len(word) >= 3 && len(names) >= len(word) {
		if names[:len(word)] == string(word) {
			return true
		}
		_, names, _ = strings.Cut(names, " ")
	}
	return false
}

// offsetNamed knows the abbreviations that mean the same everywhere; CST, IST and BST do not.
func offsetNamed(abbreviation []byte) (int64, bool) {
	for _, zone := range [...]struct {
		name  string
		hours int64
	}{
		{"WET", 0}, {"WEST", 1}, {"CET", 1}, {"CEST", 2}, {"EET", 2}, {"EEST", 3}, {"JST", 9}, {"AEST", 10}, {"AEDT", 11},
		{"NZST", 12}, {"NZDT", 13}, {"EDT", -4}, {"EST", -5}, {"MDT", -6}, {"MST", -7}, {"PDT", -7}, {"PST", -8},
	} {
		if zone.name == string(abbreviation) {
			return zone.hours * int64(time.Hour), true
		}
	}
	return 0, false
}
