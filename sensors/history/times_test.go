package history_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors/history"
)

func TestTimeColumns(t *testing.T) {
	for _, c := range [][3]string{
		{"time", "2024-03-13T23:00:00Z", "2024-03-14T06:00:00+05:30"},
		{"Zeit", "13.03.2024 23:00", "14.03.24 00:30"},
		{"x", "3/13/24 11:00 PM", "3/14/24 12:30 AM"},
		{"x", "24-03-13 23:00", "24-03-14 00:30"},
		{"x", "13 M\xe4r 2024 23:00", "14 M\xe4r 2024 0:30"},
		{"timestamp", "1710370800", "1710376200.000"},
		{"created_at", "1710370800000", "1710376200000"},
		{"t", "1710370800000000000", "1.7103762e18"},
		{"time", "20240313230000", "20240314003000"},
		{"time", "45364,958333", "45365,020833"},
		{"Date;Time", "13/03/2024;23.00.00", "14/03/2024;00.30.00"},
		{"Time;Date", "23:00;2024-03-13", "0:30;2024-03-14"},
		{"Date;Time", "2024-03-13 00:00:00;23:00", "2024-03-14 00:00:00;00:30"},
		{"Date;Time", "2024-03-13;1899-12-30 23:00:00", "2024-03-14;1899-12-30 00:30:00"},
		{"Date;Time", "20240313;2300", "20240314;30"},
		{"Date;Time", "20240313;230000", "20240314;3000"},
		{"Date;Time", "45364;0,958333", "45365;0,020833"},
		{"Date;Time", "2024-03-13;11:00 PM", "2024-03-14;12:30 AM"},
		{"day;hr;min", "2024-03-13;23;0", "2024-03-14;0;30"},
		{"year;month;day;hour;minute", "2024;3;13;23;0", "2024;3;14;0;30"},
		{"#YY;MM;DD;hh;mm", "2024;03;13;23;00", "2024;03;14;00;30"},
		{"Datum;Uhrzeit", "Mi, 13.03.2024;23:00", "Do, 14.03.2024;00:30"},
		{"x;logged", "7;1710370800", "5;1710376200"},
		{"Date Time, GMT+01:00", "2024-03-14 00:00", "2024-03-14 01:30"},
		{"date;timestamp", "2024-03-13;1710370800", "2024-03-14;1710376200"},
		{"date;timestamp", "2024-03-13;2024-03-13 23:00", "2024-03-14;2024-03-14 00:30"},
	} {
		t.Run(c[0]+" "+c[1], func(t *testing.T) {
			setup{}.read(t, fmt.Sprintf("%s;a\n%s;1\n%s;2\n", c[0], c[1], c[2])).is(t, "2024-03-13 23:00:00 a=1", "2024-03-14 00:30:00 a=2")
		})
	}
	setup{}.read(t, "time,a\n23:30,1\n00:15,2\n").is(t, "2000-01-01 23:30:00 a=1", "2000-01-02 00:15:00 a=2")
	setup{}.read(t, "time_ms,a\n0,1\n1500,2\n").is(t, "1970-01-01 00:00:00 a=1", "1970-01-01 00:00:01.5 a=2")
	setup{zone: "Asia/Tokyo"}.read(t, "time (UTC),a\n2024-03-13 23:00,1\n").is(t, "2024-03-13 23:00:00 a=1")
	setup{}.read(t, "Date (mm/dd/yyyy),a\n01/02/2024,1\n").is(t, "2024-01-02 00:00:00 a=1")

	setup{}.read(t, "MESS_DATUM;a\n2024031323;1\n2024031400;2\n").is(t, "2024-03-13 23:00:00 a=1", "2024-03-14 00:00:00 a=2")
	setup{}.read(t, "day,sunrise,a\n2024-03-13,06:30,1\n2024-03-14,06:28,2\n").is(t, "2024-03-13 00:00:00 a=1", "2024-03-14 00:00:00 a=2")
	assert.ErrorContains(t, setup{}.read(t, "date,time,a\nMarch 13,23:00,1\n").err, `"March 13"`)

	guessed := setup{}.read(t, "time,a\n0,1\n60,2\n").is(t, "1970-01-01 00:00:00 a=1", "1970-01-01 00:01:00 a=2")
	assert.Contains(t, guessed.warnings, "--time-format")
}

func TestTimeFlags(t *testing.T) {
	const text = "start,end,a\n2024-03-13,5000,1\n"
	setup{options: history.Options{TimeColumn: "END", TimeFormat: "ms"}}.read(t, text).is(t, "1970-01-01 00:00:05 a=1")
	setup{options: history.Options{TimeColumn: "none"}}.read(t, text).is(t, "2000-01-01 00:00:00 a=1")
	assert.ErrorContains(t, setup{options: history.Options{TimeColumn: "stop"}}.read(t, text).err, `"start", "end"`)
	assert.ErrorContains(t, setup{options: history.Options{TimeFormat: "medieval"}}.read(t, text).err, "dmy")
}

func TestDayOrMonthFirst(t *testing.T) {
	const doubtful = "time,a\n01/02/2024 10:00,1\n02/02/2024 10:00,2\n"
	err := setup{}.read(t, doubtful).err
	assert.ErrorContains(t, err, `line 2 has "01/02/2024 10:00"`)
	assert.ErrorContains(t, err, "--time-format dmy")

	for want, formats := range map[string][]string{
		"2024-02-01": {"dmy", "day-first", "DD/MM/YYYY HH:mm", "dd/MM/yyyy", "%d/%m/%Y %H:%M", "02/01/2006 15:04", "2/1/06"},
		"2024-01-02": {"MDY", "month-first", "MM/DD/YYYY", "%m/%d/%Y %I:%M:%S %p", "01/02/2006 15:04:05"},
	} {
		for _, format := range formats {
			setup{options: history.Options{TimeFormat: format}}.read(t, doubtful).is(t, want+" 10:00:00 a=1", "2024-02-02 10:00:00 a=2")
		}
	}
	wrong := setup{options: history.Options{TimeFormat: "mdy"}}.read(t, doubtful+"13/02/2024 10:00,3\n")
	assert.ErrorContains(t, wrong.err, "try --time-format dmy")
	assert.ErrorContains(t, setup{}.read(t, doubtful+"13/02/2024,3\n02/14/2024,4\n").err, "mixed orders")
	setup{}.read(t, "time,a\n02/02/2024,1\n").is(t, "2024-02-02 00:00:00 a=1")
}

func TestALateRowSettlesTheDates(t *testing.T) {
	lines, want := minutes(12*24*60 + 1)
	if testing.Short() {
		lines, want = slices.Delete(lines, 600, len(lines)-1), slices.Delete(want, 600, len(want)-1)
	}
	for _, layout := range []string{"02/01/2006 15:04", "1/2/06 3:04 PM"} {
		var text strings.Builder
		text.WriteString("time,a,padding\n")
		for _, line := range lines {
			at, _ := time.Parse(time.DateTime, line[:19])
			text.WriteString(at.Format(layout) + line[19:] + ",so that a pipe's spool reaches the disk\n")
		}
		setup{}.read(t, text.String()).is(t, want...)
	}
}

func TestSummerTimeKeepsRowsInOrder(t *testing.T) {
	for zone, change := range map[string]string{
		"Europe/Berlin": "2024-10-27 01:00:00", "America/New_York": "2044-11-06 06:00:00",
		"Australia/Lord_Howe": "2024-04-06 15:00:00", "Europe/London": "2024-03-31 01:00:00",
	} {
		place, _ := time.LoadLocation(zone)
		middle, _ := time.Parse(time.DateTime, change)
		for _, step := range []time.Duration{time.Minute, 7 * time.Minute, 30 * time.Minute, time.Hour} {
			// Lord Howe's shift is half an hour, so no hourly time repeats and order cannot tell.
			if zone == "Australia/Lord_Howe" && step == time.Hour || testing.Short() && step < 30*time.Minute {
				continue
			}
			var lines, long, want []string
			for at := middle.Add(-2 * time.Hour); at.Before(middle.Add(2 * time.Hour)); at = at.Add(step) {
				wall := at.In(place).Format(time.DateTime)
				lines, long = append(lines, fmt.Sprint(wall, ",", len(want))), append(long, fmt.Sprint(wall, ",b,0\n", wall, ",a,", len(want)))
				want = append(want, fmt.Sprint(at.Format(time.DateTime), " a=", len(want)))
			}
			s := setup{zone: zone}
			assert.Empty(t, s.read(t, tableOf(lines)).is(t, want...).warnings)
			s.read(t, "time,name,value\n"+strings.Join(long, "\n")).is(t, want...)
			slices.Reverse(lines)
			s.read(t, tableOf(lines)).is(t, want...)
		}
	}
	skipped := setup{zone: "Europe/Berlin"}.read(t, "time,a\n2024-03-31 01:30,1\n2024-03-31 02:30,2\n2024-03-31 03:15,3\n")
	skipped.is(t, "2024-03-31 00:30:00 a=1", "2024-03-31 01:00:00 a=2", "2024-03-31 01:15:00 a=3")
	assert.Contains(t, skipped.warnings, "is timezone right?")
}

func TestAWildTimeDerailsNothing(t *testing.T) {
	for _, wild := range []string{"1970-01-01 00:00:00", "2099-01-01 00:00:00", "2204-03-01 00:00:00"} {
		for _, at := range []int{0, 1, 100, 400, 598, 599} {
			if testing.Short() && at != 400 {
				continue
			}
			lines, want := minutes(600)
			lines[at] = wild + ",-1"
			got := setup{}.read(t, tableOf(lines)).is(t, slices.Delete(want, at, at+1)...)
			assert.Contains(t, got.warnings, fmt.Sprint("first on line ", at+2))
		}
	}
}

func TestRowsInAnyOrderComeOutInTimeOrder(t *testing.T) {
	n := 20000 // two runs of the sorter, on disk
	if testing.Short() {
		n = 1000
	}
	lines, want := minutes(n)
	swapped := slices.Clone(lines)
	for i := 10; i+5 < n; i += 50 {
		swapped[i], swapped[i+5] = swapped[i+5], swapped[i]
	}
	setup{}.read(t, tableOf(swapped)).is(t, want...)

	blocks := tableOf(slices.Concat(lines[n/2:], lines[:n/2]))
	setup{}.readPaths(t, write(t, blocks)).is(t, want...)
	piped := setup{}.readPipe(t, strings.NewReader(blocks))
	assert.Greater(t, len(piped.readings), n-40, "a pipe cannot be sorted, but it carries on")
	assert.Contains(t, piped.warnings, "time goes back for good")

	slices.Reverse(lines)
	setup{}.read(t, zipped(tableOf(lines))).is(t, want...)
	rand.New(rand.NewPCG(1, 1)).Shuffle(n, func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	setup{}.read(t, tableOf(lines)).is(t, want...)
}

func TestFilesAreMergedByTime(t *testing.T) {
	s := setup{specs: named("a", "b")}
	paths := []string{write(t, rows("time;b\n<U>;30\n<T>;-2\n")), write(t, rows("time,a\n<T>,1.5\n2024-03-14,\n<U>,2.25\n"))}
	r, err := history.Open(paths, s.decoder(t), s.options)
	require.NoError(t, err)
	defer r.Close()
	var sizes []int
	for _, readings, err := r.Next(); err == nil; _, readings, err = r.Next() {
		sizes = append(sizes, len(readings))
	}
	assert.Equal(t, []int{2, 0, 2}, sizes, "rows of one time are joined, and an empty row still passes time")
}

func TestASpanCountsFromItsStart(t *testing.T) {
	for _, layout := range []string{
		"Period;a\n|2024-03-13 0%d:00 to 2024-03-13 0%d:00", "MTU;a\n|13.03.2024 0%d:00 - 13.03.2024 0%d:00 (CET)", "x;a\n|2024-03-13T0%d:00Z/2024-03-13T0%d:00Z",
		"x;a\n|2024-03-13 0%d:00-0%d:00", "Date;Time;a\n|13/03/2024;0%d:00–0%d:00",
	} {
		text, row, _ := strings.Cut(layout, "|")
		for hour := range 3 {
			text += fmt.Sprintf(row+";%[1]d\n", hour, hour+1)
		}
		setup{}.read(t, text).is(t, "2024-03-13 00:00:00 a=0", "2024-03-13 01:00:00 a=1", "2024-03-13 02:00:00 a=2")
	}
	setup{}.read(t, "time,a\n2024-03-13 04:00-05:00,1\n2024-03-13 05:00-05:00,2\n").is(t, "2024-03-13 09:00:00 a=1", "2024-03-13 10:00:00 a=2")
}

func TestDottedDatesGoByWhatIsPlausible(t *testing.T) {
	dated := func(times ...string) result { return setup{}.read(t, "time;a\n"+strings.Join(times, ";1\n")+";1\n") }
	leaping := dated("03.07.24 22:00", "03.07.24 23:00", "03.08.24 00:00").is(t, "2024-03-07 22:00:00 a=1", "2024-03-07 23:00:00 a=1", "2024-03-08 00:00:00 a=1")
	assert.Contains(t, leaping.warnings, "in the order mdy")
	assert.Empty(t, dated("07.03.24 23:00", "08.03.24 00:00").is(t, "2024-03-07 23:00:00 a=1", "2024-03-08 00:00:00 a=1").warnings)
	monthly := dated("01.02.2024", "01.03.2024", "01.04.2024").is(t, "2024-02-01 00:00:00 a=1", "2024-03-01 00:00:00 a=1", "2024-04-01 00:00:00 a=1")
	assert.Contains(t, monthly.warnings, "in the order dmy")
	assert.ErrorContains(t, dated("03.07.24 10:00", "03.07.24 11:00", "03.08.24 10:00").err, "ambiguous")
}

func TestDatesInDigitsNeedNoName(t *testing.T) {
	setup{specs: named("2")}.read(t, "20240229,5\n20240301,6\n").is(t, "2024-02-29 00:00:00 2=5", "2024-03-01 00:00:00 2=6")
	setup{}.read(t, "meter,a\n20240229,5\n20240245,6\n").is(t, "2000-01-01 00:00:00 a=5", "2000-01-01 00:01:00 a=6")
	setup{}.read(t, "a\n20240229\n20240301\n").is(t, "2000-01-01 00:00:00 a=2.0240229e+07", "2000-01-01 00:01:00 a=2.0240301e+07")
}

func TestTheRepeatedHourInPairs(t *testing.T) {
	place, _ := time.LoadLocation("Europe/Brussels")
	for _, step := range []time.Duration{5 * time.Minute, 15 * time.Minute, 30 * time.Minute} {
		var lines, want []string
		for at := time.Date(2024, 10, 26, 22, 0, 0, 0, time.UTC); at.Hour() != 4; at = at.Add(step) {
			lines = append(lines, fmt.Sprintf("%s,%03d", at.In(place).Format(time.DateTime), len(want)))
			want = append(want, fmt.Sprint(at.Format(time.DateTime), " a=", len(want)))
		}
		slices.Sort(lines)
		setup{zone: "Europe/Brussels"}.read(t, tableOf(lines)).is(t, want...)
		slices.Reverse(lines)
		setup{zone: "Europe/Brussels"}.read(t, tableOf(lines)).is(t, want...)
	}
}
