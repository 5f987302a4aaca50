package history_test

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

var nine = setup{specs: named("a", "b", "c", "d", "e", "f", "g", "h", "i")}

// noise is a table of a time and nine standard-normal values at full precision.
func noise(n int) string {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("time,a,b,c,d,e,f,g,h,i\n")
	for i := range n {
		text = start.Add(time.Duration(i)*time.Minute).AppendFormat(text, time.RFC3339)
		for range 9 {
			text = strconv.AppendFloat(append(text, ','), random.NormFloat64(), 'g', -1, 64)
		}
		text = append(text, '\n')
	}
	return string(text)
}

func TestReadingARowAllocatesNothing(t *testing.T) {
	table := noise(1500)
	for name, text := range map[string]string{
		"plain":    table,
		"European": strings.NewReplacer(",", ";", ".", ",", "Z", "").Replace(table),
		"capture":  strings.Repeat(`{"tst":1,"topic":"x","payload":"1"}`+"\n"+`{"tst":1,"topic":"y","payload":"2"}`+"\n", 750),
	} {
		for _, path := range []string{write(t, text), "-"} {
			s := setup{specs: append(named("a", "i"), sensors.Spec{Name: "x", Topic: "#"}), zone: "Europe/Berlin"}
			r, err := history.Open([]string{path}, s.decoder(t), history.Options{Stdin: strings.NewReader(text)})
			require.NoError(t, err)
			assert.Zero(t, testing.AllocsPerRun(3, func() {
				for range 350 {
					_, _, err = r.Next()
				}
			}), name)
			require.NoError(t, err)
			require.NoError(t, r.Close())
		}
	}
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads long files")
	}
	const n, limit = 150000, 3 << 20 // the readings alone would take 4.8 MB
	for name, c := range map[string]struct {
		header string
		row    func(i int) string
	}{
		"in order":     {"time,a", func(i int) string { return fmt.Sprint(1e9+i, ",1") }},
		"newest first": {"time,a", func(i int) string { return fmt.Sprint(2e9-i, ",1") }},
		"by entity":    {"entity_id,state,time", func(i int) string { return fmt.Sprint("a,1,", 1e9+i%1000*1000+i/1000, "\nother", i, ",1,1000000000") }},
	} {
		before, peak := heapInUse(), 0
		pipe, feed := io.Pipe()
		go func() {
			w := bufio.NewWriter(feed)
			fmt.Fprintln(w, c.header)
			for i := range n {
				if fmt.Fprintln(w, c.row(i)); i == n-1 {
					peak = heapInUse()
				}
			}
			feed.CloseWithError(w.Flush())
		}()
		r, err := history.Open([]string{"-"}, setup{}.decoder(t), history.Options{Stdin: pipe})
		require.NoError(t, err)
		count, last := 0, int64(0)
		for now, _, err := r.Next(); err == nil && now > last; now, _, err = r.Next() {
			count, last = count+1, now
		}
		assert.Equal(t, n, count, name)
		assert.Less(t, max(peak, heapInUse())-before, limit, name)
		require.NoError(t, r.Close())
	}
}

func TestOnlySortingNeedsTemporarySpace(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads long files")
	}
	lines, want := minutes(30000)
	ordered, folder := tableOf(lines), t.TempDir()
	unordered := write(t, ordered+lines[0])
	t.Setenv("TMPDIR", folder)
	require.NoError(t, setup{}.readPaths(t, unordered).err)
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)

	t.Setenv("TMPDIR", folder+"/absent")
	setup{}.readPipe(t, strings.NewReader(zipped(ordered))).is(t, want...)
	assert.ErrorContains(t, setup{}.readPaths(t, unordered).err, "TMPDIR")
}

func BenchmarkOpen(b *testing.B) {
	path := write(b, noise(300))
	for b.Loop() {
		r, err := history.Open([]string{path}, nine.decoder(b), history.Options{})
		require.NoError(b, err)
		require.NoError(b, r.Close())
	}
}

func BenchmarkRow(b *testing.B) {
	const n = 50000
	path := write(b, noise(n))
	for b.Loop() {
		r, err := history.Open([]string{path}, nine.decoder(b), history.Options{})
		require.NoError(b, err)
		for err == nil {
			_, _, err = r.Next()
		}
		require.NoError(b, r.Close())
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/row")
}

func FuzzFiles(f *testing.F) {
	for _, text := range []string{
		clean, zipped(clean), "\xff\xfea\x00\n\x001\x00", "Date;Time;a\n13/03/2024;18.00.00;1.234,5\n", "# time a\n2024-03-13 1:00 PM 2\n",
		"\"a\",\"b\"\n\"1\",\"x\ny\",2\n", "entity_id,state,last_changed\na,on,2024-10-27 02:30\n", "year,month,day,hour,a\n2024,1,2,3,(4)\n",
		"#group\n,_time,_value,_field,k\n,1710370800,1,a,v\n\n,_field,_time\n", `{"tst":"2024-03-14T00:00:00Z+0100","topic":"a","payload":"1"}`,
		"[\n{\n\"topic\":\"a\",\"payload\":2\n}\n]", "time\ta\n45364.5\t1\n45364.25\t2\n",
	} {
		f.Add([]byte(text))
	}
	s := setup{zone: "Europe/Berlin", specs: []sensors.Spec{{Name: "a", Topic: "#"}, {Name: "b", Counter: true, Match: map[string]string{"k": "v"}}}}
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := history.Open([]string{"-"}, s.decoder(t), history.Options{Stdin: strings.NewReader(string(data))}); err == nil {
			for err == nil {
				var readings []sensors.Reading
				_, readings, err = r.Next()
				for _, reading := range readings {
					require.False(t, math.IsInf(reading.Value, 0))
				}
			}
			r.Warnings()
			require.NoError(t, r.Close())
		}
		if c, err := history.OpenColumns("-", history.Options{Stdin: strings.NewReader(string(data))}); err == nil {
			for row, err := c.Next(); err == nil; row, err = c.Next() {
				require.Len(t, row, len(c.Names()))
			}
			require.NoError(t, c.Close())
		}
	})
}
