package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

var models = []string{workload.Learner, workload.Committee}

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
	heading("Growth from the least budget to the greatest", "model", "power of q̄")
	for _, model := range models {
		row(model, figure(growth[model]))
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
