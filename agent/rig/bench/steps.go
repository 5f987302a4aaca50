package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

const (
	replayRows   = 50_000
	replayRounds = 5
	dlibBatch    = 1000 // the steps in one call of peers/dlib.cpp
)

var models = []string{workload.Learner, workload.Committee}

// replay times the whole command against dlib's predict-and-train.
func (b *bench) replay() {
	inkling, data := b.buildGo(commandPackage, ""), b.write("stream.csv", table(workload.Stream(0, replayRows)))
	dlib := contestant(b.buildPeer("dlib", "-ldlib", "-lopenblas"))
	theirs, ours := math.Inf(1), []float64{math.Inf(1), math.Inf(1)}
	for range replayRounds {
		for i, model := range models {
			theirs = min(theirs, must(dlib("step", workload.Budget))/dlibBatch/1000)
			config := b.write("stream.toml", []byte(workload.Config(model, workload.Budget)))
			ours[i] = min(ours[i], b.timeReplay(inkling, config, data))
		}
	}
	heading("A whole replay, µs a row", "model", "inkling replay", "dlib krls", "× dlib")
	for i := range models {
		row(models[i], figure(ours[i]), figure(theirs), figure(theirs/ours[i]))
	}
}

// timeReplay returns the processor time of one replay, in µs a row.
func (b *bench) timeReplay(inkling, config, data string) float64 {
	command, predictions := oneCore(inkling, "replay", "-c", config, data), must(os.Create(filepath.Join(b.folder, "predictions.json")))
	var summary strings.Builder
	command.Stdout, command.Stderr = predictions, &summary
	err := command.Run()
	check(predictions.Close())
	// Nothing is predicted before the first label.
	if lines := bytes.Count(must(os.ReadFile(predictions.Name())), []byte("\n")); err != nil || lines < replayRows-1 {
		check(fmt.Errorf("replay printed %d predictions: %v\n%s", lines, err, &summary))
	}
	return float64((command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Microseconds()) / replayRows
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

// scaling times single steps of the engine, from readings to encoded prediction.
func (b *bench) scaling() {
	defer pin()()
	const smallest, largest = 64, 1024
	rows, growth := workload.Stream(0, 3*largest), map[string]float64{}
	heading("Cost by budget", "model", "q̄", "mean step, µs", "mean ÷ q̄², ns", "slowest step, ms", "allocations")
	for _, model := range models {
		means := map[int]float64{}
		for budget := smallest; budget <= largest; budget *= 2 {
			times, allocations := stepTimes(model, budget, rows)
			// At the same age in budgets, every size swaps and refreshes as often.
			for _, took := range times[budget : 3*budget] {
				means[budget] += float64(took) / float64(2*budget)
			}
			row(model, fmt.Sprint(budget), figure(means[budget]/1e3), figure(means[budget]/float64(budget*budget)),
				figure(float64(slices.Max(times))/1e6), fmt.Sprint(allocations))
		}
		growth[model] = math.Log(means[largest]/means[smallest]) / math.Log(largest/smallest)
	}
	heading("Growth from the least budget to the greatest", "model", "power of q̄", "target")
	for _, model := range models {
		row(model, figure(growth[model]), verdict("at most 2", growth[model] <= 2))
	}
}

// stepTimes returns each step's least processor time in identical runs, and the
// fewest allocations in any run. Short steps, which suffer most from being
// interrupted, get more runs.
func stepTimes(model string, budget int, rows []workload.Row) (times []time.Duration, allocations uint64) {
	times, allocations = slices.Repeat([]time.Duration{math.MaxInt64}, len(rows)), math.MaxUint64
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for range max(1, 512/budget) {
		engine := must(workload.NewEngine(model, budget))
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		for i := range rows {
			start := threadTime()
			engine.Step(&rows[i])
			times[i] = min(times[i], threadTime()-start)
		}
		runtime.ReadMemStats(&after)
		allocations = min(allocations, after.Mallocs-before.Mallocs)
	}
	return times, allocations
}

func threadTime() time.Duration {
	var now unix.Timespec
	check(unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now))
	return time.Duration(now.Nano())
}
