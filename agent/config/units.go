package config

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// ParseDuration reads a duration of zero to ten years, such as "90s", "1h30m"
// or "2d". To the units of [time.ParseDuration] it adds d, which is 24 hours.
func ParseDuration(text string) (time.Duration, error) {
	malformed := fmt.Errorf(`%q is not a duration; write a number and a unit (ms, s, m, h or d), as in "15m" or "1h30m"`, text)
	tooLong := fmt.Errorf("%q is too long; the most is %q", text, FormatDuration(maxDuration))
	rest := strings.TrimSpace(text)
	if strings.HasPrefix(rest, "-") {
		return 0, fmt.Errorf("%q is negative; drop the minus sign", text)
	}
	if rest == "0" {
		return 0, nil
	}
	var total time.Duration
	for {
		var number, unit string
		number, unit, rest = cutQuantity(rest)
		factor := time.Duration(1)
		if unit == "d" {
			unit, factor = "h", 24
		}
		if unit == "" {
			return 0, malformed
		}
		part, err := time.ParseDuration(number + unit)
		if err != nil {
			return 0, malformed
		}
		if part > (maxDuration-total)/factor {
			return 0, tooLong
		}
		if total += part * factor; rest == "" {
			return total, nil
		}
	}
}

// cutQuantity splits the first number and its unit off text.
func cutQuantity(text string) (number, unit, rest string) {
	const digits = "0123456789."
	rest = strings.TrimLeft(text, digits)
	number = text[:len(text)-len(rest)]
	end := strings.IndexAny(rest, digits)
	if end < 0 {
		end = len(rest)
	}
	return number, strings.TrimSpace(rest[:end]), rest[end:]
}

// FormatDuration writes d in the largest unit that divides it.
func FormatDuration(d time.Duration) string {
	for i, unit := range []time.Duration{day, time.Hour, time.Minute, time.Second} {
		if d%unit == 0 {
			return fmt.Sprintf("%d%c", d/unit, "dhms"[i])
		}
	}
	return d.String()
}

var sizeUnits = []struct {
	name  string
	bytes int64
}{{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"B", 1}, {"GB", 1e9}, {"MB", 1e6}, {"kB", 1e3},
	{"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}} // the last three as systemd reads them

func parseSize(text string) (bytes float64, err error) {
	number, name, rest := cutQuantity(strings.TrimSpace(text))
	if x, err := strconv.ParseFloat(number, 64); err == nil && rest == "" {
		for _, unit := range sizeUnits {
			if strings.EqualFold(name, unit.name) {
				return x * float64(unit.bytes), nil
			}
		}
	}
	return 0, fmt.Errorf(`%q is not a size; write a number and a unit (B, KiB, MiB or GiB), as in "32MiB"`, text)
}

func formatSize(bytes int64) string {
	i := 0
	for bytes%sizeUnits[i].bytes != 0 {
		i++
	}
	return fmt.Sprintf("%d%s", bytes/sizeUnits[i].bytes, sizeUnits[i].name)
}
