package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type watched struct {
	Time, Sensor string
	Value        *float64
}

func parseWatched(t *testing.T, lines string) (readings []watched) {
	for line := range strings.Lines(lines) {
		var r watched
		require.NoError(t, json.Unmarshal([]byte(line), &r), line)
		readings = append(readings, r)
	}
	return readings
}

func watchPaths(t *testing.T, stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = execute(t.Context(), append([]string{"watch", "-c"}, args...), streams{strings.NewReader(stdin), &out, &errs})
	return status, out.String(), errs.String()
}

func watchText(t *testing.T, config, data string, flags ...string) (status int, stdout, stderr string) {
	path := filepath.Join(t.TempDir(), "inkling.toml")
	require.NoError(t, os.WriteFile(path, []byte("timezone = 'UTC'\n"+config), 0o600))
	return watchPaths(t, data, append([]string{path, "-"}, flags...)...)
}

func captured(minute int, topic, payload string) string {
	line, _ := json.Marshal(map[string]any{"tst": 1772884800 + 60*minute, "topic": topic, "payload": payload})
	return string(line) + "\n"
}

func TestWatchPrintsReadingsAndNamesTheFlagThatSettlesADoubt(t *testing.T) {
	const config, table = "[sensor.'a\"b']\ncolumn = 'x'", "time;x\n01/02/2024 10:00;1,5\n01/02/2024 11:00;NA\n"
	status, stdout, stderr := watchText(t, config, table)
	assert.Equal(t, exitUsage, status)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "--time-format dmy")

	status, stdout, _ = watchText(t, config, table, "--time-format", "dmy")
	assert.Equal(t, exitDone, status)
	assert.Equal(t, `{"time":"2024-02-01T10:00:00Z","sensor":"a\"b","value":1.5}
{"time":"2024-02-01T11:00:00Z","sensor":"a\"b","value":null}
`, stdout)
}

func TestWatchSaysWhyAMessageGaveNothing(t *testing.T) {
	capture := captured(0, "a", `{"v":1`) + captured(1, "a", `{"w":1}`) + strings.Repeat(captured(2, "b", "1"), 50)
	status, stdout, stderr := watchText(t, "[sensor.s]\ntopic = 'a'\nfield = 'v'", capture)
	assert.Equal(t, exitDone, status)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, `:1: "a": s: the JSON is cut short`)
	assert.Contains(t, stderr, `:2: "a": s: the message has no field "v"`)
	assert.Contains(t, stderr, "s: readings 0, unavailable 0, bad 1")
	assert.Equal(t, 10, strings.Count(stderr, "no sensor has this topic"))
}

func TestTheManualsSnippetsGiveWhatTheySay(t *testing.T) {
	page, err := os.ReadFile("../../../docs/sensors.md")
	require.NoError(t, err)
	snippets := strings.Split(string(page), "```toml\n")[1:]
	require.NotEmpty(t, snippets)
	for _, snippet := range snippets {
		snippet, _, _ = strings.Cut(snippet, "```")
		var capture string
		var want, got []string
		for minute, example := range strings.Split(snippet, "\n# ")[1:] {
			message, readings, _ := strings.Cut(strings.TrimSpace(example), " → ")
			topic, payload, _ := strings.Cut(message, " ")
			if capture += captured(minute, topic, payload); readings != "nothing" {
				want = append(want, strings.Split(readings, ", ")...)
			}
		}
		status, stdout, stderr := watchText(t, snippet, capture)
		require.Equal(t, exitDone, status, stderr)
		for _, r := range parseWatched(t, stdout) {
			if r.Value == nil {
				got = append(got, r.Sensor+" null")
			} else {
				got = append(got, fmt.Sprintf("%s %.6g", r.Sensor, *r.Value))
			}
		}
		assert.Equal(t, want, got, snippet)
	}
}

// outsideInput returns a file from the samples that are kept beside the checkout, and its folder.
func outsideInput(t *testing.T, name string) (text, folder string) {
	path := filepath.Join("../../../../shared/inputs", name)
	data, err := os.ReadFile(path)
	if err != nil && os.Getenv("INKLING_REQUIRE_ALL") == "" {
		t.Skip("the samples of outside data are not beside this checkout:", err)
	}
	require.NoError(t, err)
	return string(data), filepath.Dir(path) + "/"
}

func TestWatchDecodesTheSampleCapture(t *testing.T) {
	want, folder := outsideInput(t, "payloads/readings.jsonl")
	status, stdout, stderr := watchPaths(t, "", folder+"inkling.toml", folder+"capture.jsonl")
	require.Equal(t, exitDone, status, stderr)
	got := parseWatched(t, stdout)
	for i := range got {
		got[i].Time = ""
	}
	assert.Equal(t, parseWatched(t, want), got)
	assert.Equal(t, 1, strings.Count(stderr, "bad 1"))
}

func TestWatchReadsTheSampleFiles(t *testing.T) {
	expected, folder := outsideInput(t, "files/expected.tsv")
	for _, line := range strings.Split(strings.TrimSpace(expected), "\n")[1:] {
		file, _, _ := strings.Cut(line, "\t")
		status, stdout, stderr := watchPaths(t, "", folder+strings.TrimSuffix(file, filepath.Ext(file))+".toml", folder+file)
		require.Equal(t, exitDone, status, stderr)
		var times []string
		var sum float64
		for _, r := range parseWatched(t, stdout) {
			if r.Value != nil {
				times, sum = append(times, r.Time[:19]), sum+*r.Value
			}
		}
		require.NotEmpty(t, times, file)
		assert.Equal(t, strings.Fields(line), []string{file, strconv.Itoa(len(times)), times[0], times[len(times)-1], fmt.Sprintf("%.4f", sum)})
	}
}
