package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReplayReport(t *testing.T) {
	t.Chdir(t.TempDir())
	data := "x,y\n"
	for i := range 300 {
		x := math.Sin(float64(i))
		data += fmt.Sprintf("%g,%g\n", x, 2*x)
	}
	require.NoError(t, os.WriteFile("data.csv", []byte(data), 0o600))
	require.NoError(t, os.WriteFile("a.toml", []byte("[sensor.x]\n[sensor.y]\n[model.m]\ntarget = 'y'\ninputs = ['x']\nbudget = 16"), 0o600))
	replay := func(report, data string) (status int, stderr string) {
		var errs strings.Builder
		status = execute(t.Context(), []string{"replay", "-c", "a.toml", "--report", report, data}, streams{nil, io.Discard, &errs})
		return status, errs.String()
	}
	read := func(path string) string {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		return string(text)
	}

	status, _ := replay("page.html", "absent.csv")
	assert.Equal(t, exitUsage, status)
	assert.NoFileExists(t, "page.html")

	status, stderr := replay("page.html", "data.csv")
	require.Equal(t, exitDone, status, stderr)
	page := read("page.html")
	assert.Contains(t, page, "<strong>Worth deploying.</strong>")
	assert.Contains(t, page, "Predictions checked</th><td>299</td>")

	replay("page.html", "absent.csv")
	assert.Equal(t, page, read("page.html"), "a failed replay leaves the last report")

	for path, want := range map[string]string{"data.csv": "would overwrite", ".": "is a folder", "absent/page.html": "no such file"} {
		status, stderr = replay(path, "data.csv")
		assert.Equal(t, exitUsage, status)
		assert.Contains(t, stderr, want)
	}
	assert.Equal(t, data, read("data.csv"))
}
