package stamp

import (
	"math/rand/v2"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func read(text string, order Order, zone *time.Location) (time.Time, bool) {
	var w Written
	if !w.Scan([]byte(text)) {
		return time.Time{}, false
	}
	at, ok := (&Clock{Zone: zone}).Place(&w, order, 0)
	return time.Unix(0, at).UTC(), ok
}

func TestReadsWhatPackageTimeWrites(t *testing.T) {
	zone, err := time.LoadLocation("America/Chicago")
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	for layout, order := range map[string]Order{
		time.RFC3339Nano: 0, time.DateTime: 0, time.DateOnly: 0, time.ANSIC: 0, time.UnixDate: 0, time.RubyDate: 0, time.RFC1123: 0, time.RFC1123Z: 0,
		time.RFC822Z: 0, time.RFC850: 0, "2006-01-02 15:04:05.999999999 -0700 MST": 0, "20060102T150405Z0700": 0, "20060102150405": 0,
		"2006/1/2 15:04": 0, "2006.01.02 15.04.05": 0, "2006:01:02 15:04:05": 0, "2006-01-02_15-04-05": 0, "2006年1月2日 15:04": 0,
		"2006-01-02 15:04:05,000": 0, "2006-01-02T15:04-07": 0, "2006-01-02T15:04:05-07:00[America/Chicago]": 0, "02/Jan/2006:15:04:05 -0700": 0,
		"Monday, January 2, 2006 at 3:04:05 pm": 0, "Mon Jan 02 2006 15:04:05 GMT-0700 (Central Time)": 0, "2-Jan-06 15:04": 0,
		"1/2/2006, 3:04:05\u202fPM": MonthFirst, "01-02-06 03:04PM": MonthFirst, "2.1.2006 15:04": DayFirst, "15:04:05 02-01-2006": DayFirst,
		"02/01/2006 15h04": DayFirst, "06/01/02 15:04": YearFirst,
	} {
		for range 100 {
			text := time.Unix(random.Int64N(3e9), random.Int64N(1e9)).In(zone).Format(layout)
			want, err := time.ParseInLocation(layout, text, zone)
			require.NoError(t, err)
			got, ok := read(text, order, zone)
			require.True(t, ok, text)
			require.Equal(t, want.UTC(), got, text)
		}
	}
}

func TestOtherSpellings(t *testing.T) {
	for _, text := range []string{
		"2024-03-01 24:00", "2024-03-01T23:59:60Z", "2nd of March 2024", "2. März 2024", "2 de marzo de 2024, 12:00 a.m.",
		"2024-03-02T01:00:00.000000Z+0100", "2024-03-02 01:00 CET", "2024-03-02 12 AM", "2024-03-02 02:00 UTC+2",
	} {
		got, ok := read(text, 0, time.UTC)
		assert.True(t, ok, text)
		assert.Equal(t, time.Date(2024, 3, 2, 0, 0, 0, 0, time.UTC), got, text)
	}
	for _, text := range []string{
		"", "12", "2024-03", "2023-02-29", "2100-02-29", "2024-03-02 25:00", "2024-03-02 10:61", "2024-03-02 10:00 IST", "2024-03-02 15:00 AM",
		"1899-12-31", "2150-01-01", "2024-03-02 10:00 soon", "2024-03-02 10:00 11:00", "01/02/2024", "2024-03-02 10:00+99", "2024-03-02 18.5",
	} {
		_, ok := read(text, 0, time.UTC)
		assert.False(t, ok, text)
	}
}

func FuzzScan(f *testing.F) {
	for _, text := range []string{"2024-10-27T02:30:00.5+01:00", "2024-03-31 02:30:00", "Mon Jan 2 3:04 p.m. CET 2006", "31.12.2040 23h59"} {
		f.Add(text)
	}
	zone, err := time.LoadLocation("Europe/Berlin")
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := read(text, DayFirst, zone)
		require.True(t, !ok || got.Year() >= firstYear-1 && got.Year() <= lastYear+1, got)
		if want, err := time.Parse(time.RFC3339Nano, text); err == nil && ok {
			require.Equal(t, want.UTC(), got)
		}
	})
}
