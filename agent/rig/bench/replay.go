package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

const replayRows, replayRounds = 50_000, 7

// A result is processor time in µs a row, and the RMS error over the second half of the stream.
type result struct{ time, error float64 }

func (r *result) keepFaster(other result) {
	if r.time == 0 || other.time < r.time {
		*r = other
	}
}

// replay times the whole command against dlib's predict-and-train, on the same rows.
func (b *bench) replay() {
	rows := workload.Stream(0, replayRows)
	inkling, data := b.buildGo(commandPackage, ""), b.write("stream.csv", table(rows))
	dlib := mostAccurate(b.buildPeer("dlib", "-ldlib", "-lopenblas"), rows)
	theirs, ours := result{}, make([]result, len(models))
	for range replayRounds {
		theirs.keepFaster(dlib())
		for i, model := range models {
			config := b.write("stream.toml", []byte(workload.Config(model, workload.Budget)))
			ours[i].keepFaster(b.timeReplay(inkling, config, data, rows))
		}
	}
	heading("A whole replay", "model", "µs a row", "× dlib", "error")
	row("dlib krls", figure(theirs.time), "", fmt.Sprintf("%.3f", theirs.error))
	for i, r := range ours {
		row(models[i], figure(r.time), figure(theirs.time/r.time), fmt.Sprintf("%.3f", r.error))
	}
}

// mostAccurate tries dlib's settings, and returns what runs the one with the least error.
func mostAccurate(dlib string, rows []workload.Row) (best func() result) {
	var input []byte
	for _, row := range rows {
		for _, reading := range row {
			input = fmt.Appendf(input, "%f ", reading.Value)
		}
	}
	heading("dlib's settings: error (µs a row)", "width", "tolerance 0.01", "0.03", "0.1", "0.3")
	least := math.Inf(1)
	for _, width := range []float64{8, 16, 32, 64, 128} {
		cells := []string{fmt.Sprint("1/", width)}
		for _, tolerance := range []string{"0.01", "0.03", "0.1", "0.3"} {
			run := func() (r result) {
				command := oneCore(dlib, fmt.Sprint(workload.Budget), fmt.Sprint(1/width), tolerance)
				command.Stdin = bytes.NewReader(input)
				must(fmt.Sscan(output(command), &r.time, &r.error))
				r.time /= 1000
				return r
			}
			r := run()
			if cells = append(cells, fmt.Sprintf("%.3f (%s)", r.error, figure(r.time))); r.error < least {
				best, least = run, r.error
			}
		}
		row(cells...)
	}
	return best
}

func (b *bench) timeReplay(inkling, config, data string, rows []workload.Row) result {
	command, predictions := oneCore(inkling, "replay", "-c", config, data), must(os.Create(filepath.Join(b.folder, "predictions.json")))
	var summary strings.Builder
	command.Stdout, command.Stderr = predictions, &summary
	err := command.Run()
	check(predictions.Close())
	// Nothing is predicted before the first label.
	lines := slices.Collect(bytes.Lines(must(os.ReadFile(predictions.Name()))))
	if err != nil || len(lines) != len(rows)-1 {
		check(fmt.Errorf("replay printed %d predictions: %v\n%s", len(lines), err, &summary))
	}
	squares, half := 0.0, len(rows)/2
	for i, row := range rows[half:] {
		var p struct{ Value float64 }
		check(json.Unmarshal(lines[half+i-1], &p))
		miss := p.Value - row[len(row)-1].Value
		squares += miss * miss
	}
	took := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	return result{float64(took.Microseconds()) / float64(len(rows)), math.Sqrt(squares / float64(len(rows)-half))}
}

func (b *bench) write(name string, data []byte) string {
	path := filepath.Join(b.folder, name)
	check(os.WriteFile(path, data, 0o644))
	return path
}

// table returns rows as a CSV file.
func table(rows []workload.Row) []byte {
	text := []byte("time," + strings.Join(workload.Columns[:], ",") + "\n")
	for _, row := range rows {
		text = time.Unix(0, row[0].Time).UTC().AppendFormat(text, time.RFC3339)
		for _, reading := range row {
			text = strconv.AppendFloat(append(text, ','), reading.Value, 'f', 6, 64)
		}
		text = append(text, '\n')
	}
	return text
}
