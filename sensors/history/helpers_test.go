package history_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

// A setup says how to read a file. Without specs there is one sensor, "a".
type setup struct {
	specs   []sensors.Spec
	zone    string
	options history.Options
}

// A result has each reading as "2024-03-13 23:00:00 a=1.5", in UTC.
type result struct {
	readings []string
	warnings string
	err      error
}

func named(names ...string) (specs []sensors.Spec) {
	for _, name := range names {
		specs = append(specs, sensors.Spec{Name: name})
	}
	return specs
}

func write(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "data.csv")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (s setup) decoder(t testing.TB) *sensors.Decoder {
	zone, err := time.LoadLocation(s.zone)
	require.NoError(t, err)
	if s.specs == nil {
		s.specs = named("a")
	}
	d, err := sensors.NewDecoder(s.specs, zone)
	require.NoError(t, err)
	return d
}

func (s setup) readPaths(t testing.TB, paths ...string) (got result) {
	d := s.decoder(t)
	r, err := history.Open(paths, d, s.options)
	if err != nil {
		return result{err: err}
	}
	specs := d.Specs()
	for got.err == nil {
		var readings []sensors.Reading
		_, readings, got.err = r.Next()
		for _, reading := range readings {
			at := time.Unix(0, reading.Time).UTC().Format("2006-01-02 15:04:05.999999999")
			got.readings = append(got.readings, fmt.Sprintf("%s %s=%v", at, specs[reading.Sensor].Name, reading.Value))
		}
	}
	if got.warnings = strings.Join(r.Warnings(), "\n"); got.err == io.EOF {
		got.err = nil
		require.Equal(t, 1.0, r.Progress())
	}
	require.NoError(t, r.Close())
	return got
}

func (s setup) readPipe(t testing.TB, pipe io.Reader) result {
	s.options.Stdin = pipe
	return s.readPaths(t, "-")
}

// read reads text as a file and as a pipe, which must agree.
func (s setup) read(t testing.TB, text string) result {
	t.Helper()
	file, pipe := s.readPaths(t, write(t, text)), s.readPipe(t, strings.NewReader(text))
	require.Equal(t, file.readings, pipe.readings, "as a pipe")
	require.Equal(t, file.err == nil, pipe.err == nil, "file: %v; pipe: %v", file.err, pipe.err)
	return file
}

func (r result) is(t testing.TB, want ...string) result {
	t.Helper()
	require.NoError(t, r.err)
	require.Equal(t, want, r.readings, r.warnings)
	return r
}

func (r result) values() string {
	var values []string
	for _, reading := range r.readings {
		values = append(values, reading[strings.LastIndex(reading, "=")+1:])
	}
	return strings.Join(values, " ")
}

var start = time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)

// minutes returns n rows a minute apart whose values count up, and the readings that they hold.
func minutes(n int) (rows, readings []string) {
	for i := range n {
		at := start.Add(time.Duration(i) * time.Minute).Format(time.DateTime)
		rows, readings = append(rows, fmt.Sprintf("%s,%d", at, i)), append(readings, fmt.Sprintf("%s a=%d", at, i))
	}
	return rows, readings
}

func tableOf(rows []string) string { return "time,a\n" + strings.Join(rows, "\n") + "\n" }
