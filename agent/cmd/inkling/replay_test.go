package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// replayText replays 200 hourly rows from standard input. One lacks its input, and one has a wild label.
func replayText(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Chdir(t.TempDir())
	const config = "[sensor.x]\nmax_age = '1m'\n[sensor.y]\nunit = 'W'\n[model.m]\ntarget = 'y'\ninputs = ['x']\nevery = '1h'\nbudget = 16"
	require.NoError(t, os.WriteFile("a.toml", []byte(config), 0o600))
	data := "time,x,y\n"
	for i := range 200 {
		x, y := fmt.Sprint(math.Sin(float64(i))), 2*math.Sin(float64(i))+math.Sin(float64(i*i))/10
		switch i {
		case 100:
			x = ""
		case 150:
			y = 65535
		}
		data += fmt.Sprintf("%d,%s,%g\n", 1_800_000_000+3600*i, x, y)
	}
	var out, errs strings.Builder
	status = execute(t.Context(), append([]string{"replay", "-c", "a.toml"}, args...), streams{strings.NewReader(data), &out, &errs})
	return status, out.String(), errs.String()
}

func TestReplayPrintsPredictionsAndThenASummary(t *testing.T) {
	status, stdout, stderr := replayText(t, "-")
	require.Equal(t, exitDone, status, stderr)
	assert.Equal(t, 198, strings.Count(stdout, `{"model":"m",`))
	for _, line := range []string{
		`^m: 198 predictions, 199 labels\n`,
		`error +0\.\d+ W RMS, beside 1\.3\d+ for the last value: \d\d% lower`,
		`coverage +\d\d\.\d% of labels within the 90% interval`,
		`skipped +1 of 200 steps\n +1: no value for x`,
		`left out +1: labels with no step to go to\n +1: wild labels`,
		`budget +16 looks`,
	} {
		assert.Regexp(t, line, stderr)
	}
}

func TestReplayDelaysLabels(t *testing.T) {
	status, stdout, stderr := replayText(t, "-", "--label-delay", "1d")
	require.Equal(t, exitDone, status, stderr)
	assert.True(t, strings.HasPrefix(stdout, `{"model":"m","time":"2027-01-16T09:00:00Z"`), "25 hours after the first row")
}

func TestReplayRefusesBadUsage(t *testing.T) {
	for cause, args := range map[string][]string{
		"name the recorded data": {},
		"absent.csv":             {"absent.csv"},
		"label-delay":            {"-", "--label-delay", "24"},
	} {
		status, stdout, stderr := replayText(t, args...)
		assert.Equal(t, exitUsage, status)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, cause)
	}
}

func TestReplayListsAndShadesIncidents(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a.toml", []byte("timezone = 'UTC'\n[sensor.'<x>']\n[monitor.m]\nsensors = '<x>'\nevery = '1h'"), 0o600))
	data := "time,<x>\n"
	for i := range 400 {
		x := math.Sin(float64(i * i))
		if i >= 300 && i < 320 || i >= 390 {
			x = 50
		}
		data += fmt.Sprintf("%d,%g\n", 1_800_000_000+3600*i, x)
	}
	var out, errs strings.Builder
	require.Equal(t, exitDone, execute(t.Context(), []string{"replay", "-c", "a.toml", "--report", "r.html", "-"}, streams{strings.NewReader(data), &out, &errs}))
	assert.Equal(t, 5, strings.Count(out.String(), `{"monitor":"m",`))
	assert.Regexp(t, `incidents +2\n +2027-01-27 20:00:00, for \d\dh0m0s: <x> is 50, where -1 to 1 is usual\n.* still on: <x> is 50`, errs.String())
	page, err := os.ReadFile("r.html")
	require.NoError(t, err)
	assert.Equal(t, 2, strings.Count(string(page), `<rect class="incident"`))
	assert.NotContains(t, string(page), "<x>")
}
