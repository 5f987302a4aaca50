package history_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

const clean = "time,a,b\n2024-03-13 23:00:00,1.5,-2\n2024-03-14 00:30:00,2.25,30\n"

var cleanReadings = []string{
	"2024-03-13 23:00:00 a=1.5", "2024-03-13 23:00:00 b=-2", "2024-03-14 00:30:00 a=2.25", "2024-03-14 00:30:00 b=30",
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func encoded(order binary.ByteOrder, units any) string {
	out, _ := binary.Append(nil, order, units)
	return string(out)
}

// rows writes the clean table with T and U standing for its two times.
func rows(text string) string {
	return strings.NewReplacer("<T>", "2024-03-13 23:00:00", "<U>", "2024-03-14 00:30:00").Replace(text)
}

func TestEveryWayOfSavingGivesTheCleanReadings(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"clean":                  clean,
		"byte-order mark":        "\ufeff" + clean,
		"UTF-16":                 encoded(binary.LittleEndian, utf16.Encode([]rune("\ufeff🌡 log\n"+clean))),
		"UTF-16 big-endian":      encoded(binary.BigEndian, utf16.Encode([]rune("\ufeff"+clean))),
		"UTF-16 without a mark":  encoded(binary.LittleEndian, utf16.Encode([]rune(clean))),
		"UTF-32":                 encoded(binary.LittleEndian, []rune("\ufeff"+clean)),
		"gzip":                   zipped(clean),
		"gzip of UTF-16":         zipped(encoded(binary.LittleEndian, utf16.Encode([]rune("\ufeff"+clean)))),
		"CR LF":                  replace("\n", "\r\n"),
		"CR":                     replace("\n", "\r"),
		"CR CR LF":               replace("\n", "\r\r\n"),
		"no last line end":       strings.TrimSpace(clean),
		"DOS end mark":           clean + "\x1a",
		"semicolons":             replace(",", ";"),
		"decimal commas":         replace(",", ";", ".", ","),
		"tabs":                   replace(",", "\t"),
		"tabs, decimal commas":   replace(",", "\t", ".", ","),
		"bars":                   replace(",", " | "),
		"spaces":                 replace(",", " "),
		"spaces, decimal commas": replace(",", " ", ".", ","),
		"padded":                 replace(",", " , "),
		"comma and tab":          replace(",", ",\t"),
		"header case":            replace("time,a,b", " TIME , A ,B "),
		"commented header":       "# from the shed\n#" + clean,
		"Excel's separator line": "sep=;\n" + replace(",", ";"),
		"titles":                 "Shed log, a and b\n2024-03-15\nRows,2,\n\n" + clean,
		"padded titles":          "Shed log,,\n2024-03-15,,\n,,\n" + clean,
		"another table first":    "latitude,longitude,height\n52.5,13.4,38\n\n" + clean,
		"group names":            ",Shed,Shed\n" + clean,
		"units":                  replace("b\n", "b\nUTC,°C,W\n"),
		"blank rows":             replace("\n", "\n\n,,\n  \n"),
		"code fence":             "```csv\n" + clean + "```\n",
		"totals":                 clean + "Total,3.75,28\n,1,1\n",
		"trailing separators":    replace("\n", ",,\n"),
		"only rows trail":        rows("time,a,b\n<T>,1.5,-2,\n<U>,2.25,30,\n"),
		"only the header trails": replace("b\n", "b,\n"),
		"quoted":                 rows(`"time","a","b"` + "\n" + `"<T>","1,5","-2"` + "\n" + `"<U>","2,25","30"`),
		"notes":                  rows("time,note,a,b\n<T>,\"x, \"\"y\"\"\nz\",1.5,-2\n<U>,5\" pipe; ok,2.25,30\n"),
		"a stray quote":          rows("time,a,b,note\n<T>,1.5,-2,\"oops\n<U>,2.25,30,\"ok\"\n"),
		"time last":              rows("b,a,when\n-2,1.5,<T>\n30,2.25,<U>\n"),
		"a constant time too":    rows("export time,logged,a,b\n<U>,<T>,1.5,-2\n<U>,<U>,2.25,30\n"),
		"R":                      rows("\"time\",\"a\",\"b\"\n\"7\",\"<T>\",1.5,-2\n\"3\",\"<U>\",2.25,30\n"),
		"R, trailing separators": rows("time,a,b,\n1,<T>,1.5,-2,\n2,<U>,2.25,30,\n"),
		"R, empty last column":   rows("time,a,b,c\n1,<T>,1.5,-2,\n2,<U>,2.25,30,\n"),
		"R, spaces":              rows("\"time\" \"a\" \"b\"\n\"1\" \"<T>\" 1.5 -2\n\"2\" \"<U>\" 2.25 30\n"),
		"pandas":                 rows(",a,b\n<T>,1.5,-2\n<U>,2.25,30\n"),
		"unnamed time":           rows("a,b\n<T>,1.5,-2\n<U>,2.25,30\n"),
		"aligned":                rows("Logged at             a       b   Wind speed\n<T>   1.5    -2   1\n<U>   2.25   30   2\n"),
		"spaces, AM and PM":      "time a b\n3/13/2024 11:00 PM 1.5 -2\n3/14/2024 12:30 AM 2.25 30\n",
		"newest first":           rows("time,a,b\n<U>,2.25,30\n<T>,1.5,-2\n"),
		"concatenated":           rows("time,a,b\n<T>,1.5,-2\n\ufefftime,a,b\n<U>,2.25,30\n"),
		"concatenated, swapped":  rows("time,a,b\n<T>,1.5,-2\nb,time,a\n30,<U>,2.25\n"),
		"long form":              rows("time,sensor,value\n<T>,a,1.5\n<T>,b,-2\n<U>,c,0\n<U>,a,2.25\n<U>,b,30\n"),
	} {
		t.Run(name, func(t *testing.T) {
			s := setup{specs: named("a", "b")}
			s.read(t, text).is(t, cleanReadings...)
			s.readPipe(t, iotest.OneByteReader(strings.NewReader(text))).is(t, cleanReadings...)
		})
	}
}

func TestNamesInAnyEncodingAndSpacing(t *testing.T) {
	for _, c := range [][2]string{
		{"Room Temp", "room_temp"},
		{"Temp \xb0C \x80", "temp °C €"},
		{"Temp \xf8C", "Temp °C"},                 // DOS
		{"Wilgotno\x9c\xe6", "Wilgotność"},        // Windows-1250
		{"\xd2\xe5\xec\xef", "Темп"},              // Windows-1251
		{"Tempe\u0301rature", "Temp\u00e9rature"}, // macOS
		{"CO（GT）", "CO(GT)"},
		{`"5"" pipe"`, `5" pipe`},
	} {
		s := setup{specs: []sensors.Spec{{Name: "a", Column: c[1]}}}
		s.read(t, "time,other,"+c[0]+"\n2024-03-13,1,2\n").is(t, "2024-03-13 00:00:00 a=2")
	}
	setup{specs: named("T", "t")}.read(t, "date,t,T\n2024-03-13,1,2\n").is(t, "2024-03-13 00:00:00 T=2", "2024-03-13 00:00:00 t=1")
}

func TestTablesWithoutTimesOrNames(t *testing.T) {
	s := setup{options: history.Options{Step: 90e9}}
	for _, text := range []string{"a\n1.5\n2\n", "a\n1,5\n2\n", "b;a\n7;1,5\n8;2\n", "a,b\nm,s\n1.5,0\n2,0\n", "a,b\n1,1.5,0\n2,2,0\n", "a,v\n1.5,1.10.12\n2,1.10.12\n"} {
		s.read(t, text).is(t, "2000-01-01 00:00:00 a=1.5", "2000-01-01 00:01:30 a=2")
	}
	assert.Equal(t, "1.5 2.5 3.5", s.read(t, "a\n1,5\n2,5\n3,5\n").values())
	assert.Equal(t, "1 0 NaN", s.read(t, "a\non\noff\nunknown\n").values())

	got := setup{specs: []sensors.Spec{{Name: "a", Column: "3"}}}.read(t, rows("<T>,1,2\n<U>,3,4\n"))
	assert.Equal(t, "2 4", got.values())
	assert.Contains(t, got.warnings, "go by their numbers")
}

func TestDamagedRowsAreCountedAndSkipped(t *testing.T) {
	lines, _ := minutes(9)
	lines[0] = "2024-03-01 00:00:00,about 3"
	lines[2] += ",5"
	lines[3] = "2024-13-45 00:03:00,3"
	lines[5] = strings.Repeat("x", 2<<20)
	lines[6] = "2024-03-01 00:06:00,"
	got := setup{}.read(t, tableOf(lines))
	require.NoError(t, got.err)
	assert.Equal(t, "1 4 7 8", got.values())
	for _, want := range []string{
		`known word (see map): 1, first on line 2 ("about 3")`, "more cells than the header: 1, first on line 4",
		"no readable time: 1, first on line 5", "longer than 1 MiB: 1, first on line 7",
	} {
		assert.Contains(t, got.warnings, want)
	}

	cut := setup{}.read(t, clean+"2024-03-14 01:00:00,2")
	assert.Equal(t, "1.5 2.25", cut.values(), "the last line was cut in the middle of a number")
}

func TestRefusalsNameTheCause(t *testing.T) {
	long, _ := minutes(2000)
	whole := zipped(tableOf(long))
	for want, text := range map[string]string{
		"the file is empty":              "\n \n",
		"a header but no rows":           "time,a\n",
		"save it as CSV":                 "PK\x03\x04....",
		"gzip data is damaged":           whole[:len(whole)/2],
		`there is no column "a" among`:   rows("time,x,y\n<T>,1,2\n"),
		"are both named":                 rows("time,a,a\n<T>,1,2\n"),
		`column "time" holds "noon"`:     "time,a\nnoon,1\ndusk,2\n",
		"has 2 names, but the rows have": rows("time,a\n<T>,21,5\n<U>,22,5\n"),
	} {
		assert.ErrorContains(t, setup{}.readPaths(t, write(t, text)).err, want)
		assert.ErrorContains(t, setup{}.readPipe(t, strings.NewReader(text)).err, want)
	}
	got := setup{specs: named("outdoor")}.read(t, rows("time,indoor,Outdoor (°C)\n<T>,1,2\n"))
	assert.ErrorContains(t, got.err, `did you mean column = "Outdoor (°C)"?`)
	assert.ErrorContains(t, setup{}.readPaths(t, t.TempDir()).err, "folder")
	assert.ErrorContains(t, setup{}.readPaths(t, "-", "-").err, "only once")
}

func TestOnlyNeededSensorsMustBePresent(t *testing.T) {
	s := setup{specs: named("a", "z")}
	assert.Contains(t, s.read(t, clean).warnings, "sensor z is not in")
	s.options.Needed = []bool{true, false}
	require.Empty(t, s.read(t, clean).warnings)
	s.options.Needed = []bool{true, true}
	require.ErrorContains(t, s.read(t, clean).err, "sensor z is not in")
}
