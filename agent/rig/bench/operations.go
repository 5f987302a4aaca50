package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

const (
	workerPackage  = "./bench/worker"
	module         = "github.com/inkling-edge/inkling"
	commandPackage = module + "/agent/cmd/inkling"
)

// A race is one operation at one size, with each contestant's best time in ns.
type race struct {
	name string
	size int
	best []float64
}

// run times every contestant on every operation. They take turns, round after
// round, so that a disturbance falls on all alike and each gets quiet moments.
func (b *bench) run(names []string, contestants ...workload.Timer) []race {
	defer pin()()
	var races []race
	for _, name := range names {
		for _, size := range []int{64, 128, 256} {
			races = append(races, race{name, size, slices.Repeat([]float64{math.Inf(1)}, len(contestants))})
		}
	}
	for range b.rounds {
		for _, r := range races {
			for i, timer := range contestants {
				r.best[i] = min(r.best[i], must(timer(r.name, r.size)))
			}
		}
	}
	return races
}

// operations times what a learner calls. The peers do a bare update in place of "learn", and have nothing like "evict".
func (b *bench) operations() {
	races := b.run([]string{"solve", "learn", "backsolve", "evict", "factorise"},
		contestant(b.buildGo(workerPackage, "")),
		contestant(b.buildPeer("eigen", "-isystem", "/usr/include/eigen3")),
		workload.Library(gonum).Timer())
	heading("Cholesky operations, ns", "operation", "m", "mat", "Eigen", "gonum", "× gonum", "× Eigen")
	for _, r := range races {
		ours, eigen, gonum := r.best[0], r.best[1], r.best[2]
		row(r.name, fmt.Sprint(r.size), figure(ours), figure(eigen), figure(gonum),
			figure(gonum/ours), figure(eigen/ours))
	}
}

func (b *bench) portable() {
	races := b.run([]string{"solve", "learn"},
		contestant(b.buildGo(workerPackage, "purego")), workload.Library(textbook).Timer())
	heading("The portable path, ns", "operation", "m", "mat, purego", "textbook Go", "× textbook")
	for _, r := range races {
		ours, plain := r.best[0], r.best[1]
		row(r.name, fmt.Sprint(r.size), figure(ours), figure(plain), figure(plain/ours))
	}
}
