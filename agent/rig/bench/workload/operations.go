// Package workload is the work that the benchmarks time or count, shared by the
// driver and by the worker that it builds for other instruction sets.
package workload

import (
	"math"
	"time"
)

// An Operation is one call to be timed. It can be repeated without end.
type Operation func() error

// Entry returns an entry of the positive definite matrix that every contestant
// factorises.
func Entry(i, j int) float64 { return 1 / (1 + math.Abs(float64(i-j))) }

// Vector returns the vector to solve for and update by. It is small
// so that millions of updates leave the matrix much as it was.
func Vector(size int) []float64 {
	x := make([]float64, size)
	for i := range x {
		x[i] = 1e-5 * math.Cos(float64(i))
	}
	return x
}

// Time returns nanoseconds per call, from a batch so short that on a busy
// machine some batches still run undisturbed.
func Time(operation Operation) (float64, error) {
	if err := operation(); err != nil { // to warm the cache
		return 0, err
	}
	for calls := 1; ; calls *= 2 {
		start := time.Now()
		for range calls {
			if err := operation(); err != nil {
				return 0, err
			}
		}
		if took := time.Since(start); took >= 250*time.Microsecond {
			return float64(took) / float64(calls), nil
		}
	}
}

// A Library prepares an operation at a size, or returns nil if it lacks it.
type Library func(name string, size int) (Operation, error)

// A Timer times one batch of an operation. It returns NaN for one that is lacking.
type Timer func(name string, size int) (float64, error)

// Timer returns a timer that prepares each operation once.
func (prepare Library) Timer() Timer {
	type request struct {
		name string
		size int
	}
	prepared := map[request]Operation{}
	return func(name string, size int) (float64, error) {
		operation, ok := prepared[request{name, size}]
		if !ok {
			var err error
			if operation, err = prepare(name, size); err != nil {
				return 0, err
			}
			prepared[request{name, size}] = operation
		}
		if operation == nil {
			return math.NaN(), nil
		}
		return Time(operation)
	}
}
