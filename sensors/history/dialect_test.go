package history_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// A dialect is one random mix of the habits with which tables are saved. A bar in its time splits columns.
type dialect struct {
	separator, mark, quote, lineEnd, trailer, title string
	timeName, timeLayout                            string
	units, note, timeLast, newestFirst              bool
}

func randomDialect(random *rand.Rand) dialect {
	d := dialect{
		separator: pick(random, ",", ", ", ";", "\t", " ", "   "), mark: pick(random, ".", ","), quote: pick(random, "", "", `"`),
		lineEnd: pick(random, "\n", "\r\n", "\r"), title: pick(random, "", "", "Shed log\n\n", "# made 2024-05-01 by logger 7\n", "Serial: 1234\nInterval: 60\n"),
		units: random.IntN(4) == 0, note: random.IntN(3) == 0, timeLast: random.IntN(4) == 0, newestFirst: random.IntN(3) == 0,
	}
	d.timeName, d.timeLayout, _ = strings.Cut(pick(random,
		"time="+time.RFC3339, "Timestamp="+time.DateTime, "when=02.01.2006 15:04", "date=1/2/2006 3:04 PM", "time=02/01/06 15:04:05",
		"Date|Time=02/01/2006|15.04.05", "Date|Time=2006-01-02|15:04", "ts=20060102150405", "logged=02-Jan-2006 15:04"), "=")
	if strings.TrimSpace(d.separator) == "," && d.mark == "," {
		d.quote = `"`
	}
	if strings.Trim(d.separator, " ") != "" {
		d.trailer = pick(random, "", "", d.separator)
	}
	return d
}

func (d dialect) line(when string, cells ...string) string {
	if times := strings.Split(when, "|"); d.timeLast {
		cells = append(cells, times...)
	} else {
		cells = append(times, cells...)
	}
	return d.quote + strings.Join(cells, d.quote+d.separator+d.quote) + d.quote + d.trailer + d.lineEnd
}

// table returns a table of the sensors a and b, and its readings.
func (d dialect) table(random *rand.Rand) (text string, readings []string) {
	width := 2
	if d.note {
		width++
	}
	text = d.title + d.line(d.timeName, []string{"A", "b", "note"}[:width]...)
	if d.units {
		text += d.line(strings.Repeat("-|", strings.Count(d.timeName, "|"))+"UTC", []string{"°C", "W", "-"}[:width]...)
	}
	var lines []string
	decimals, size := pick(random, 0, 1, 2, 3, 6), pick(random, 1.0, 30, 5000)
	for i := range pick(random, 2, 5, 40, 300) {
		at := time.Date(2024, 3, 13, 22, 0, 0, 0, time.UTC).Add(time.Duration(i) * 50 * time.Minute)
		cells := []string{"", "", pick(random, "ok", "fine")}
		for column, name := range []string{"a", "b"} {
			cell := strconv.FormatFloat(random.NormFloat64()*size, 'f', decimals, 64)
			value, _ := strconv.ParseFloat(cell, 64)
			if strings.Trim(d.separator, " ") != "" && i > 1 && random.IntN(10) == 0 {
				continue
			} else if i > 1 && random.IntN(20) == 0 {
				cell, value = "NA", math.NaN()
			}
			cells[column] = strings.Replace(cell, ".", d.mark, 1)
			if value == 0 {
				value = 0 // a reading is never -0
			}
			readings = append(readings, fmt.Sprintf("%s %s=%v", at.Format(time.DateTime), name, value))
		}
		lines = append(lines, d.line(at.Format(d.timeLayout), cells[:width]...))
	}
	if d.newestFirst {
		slices.Reverse(lines)
	}
	return text + strings.Join(lines, ""), readings
}

func TestAnyMixOfHabitsIsReadRightOrRefusedForAReason(t *testing.T) {
	rounds := 300
	if testing.Short() {
		rounds = 10
	}
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 1))
		d := randomDialect(random)
		text, want := d.table(random)
		got := setup{specs: named("a", "b")}.readPipe(t, strings.NewReader(text))
		if got.err != nil && d.mark == "," && strings.Contains(got.err.Error(), "--decimal") {
			continue // a few values such as 1,234 and nothing else to go by
		}
		require.NoError(t, got.err, "seed %d:\n%.400s", seed, text)
		require.Equal(t, want, got.readings, "seed %d:\n%.400s", seed, text)
	}
}
