package mat

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// arena hands out the arguments of a kernel, at odd alignments and with NaN on
// both sides. A stray read spoils the results, and a stray write the guards.
type arena struct {
	random *rand.Rand
	memory []float64
	used   int
}

// guard is a NaN that arithmetic would not reproduce: it is a signalling one.
const guard = 0x7ff4000000000bad

func newArena() *arena {
	return &arena{
		random: rand.New(rand.NewPCG(3, 4)),
		memory: slices.Repeat([]float64{math.Float64frombits(guard)}, 2000),
	}
}

// floats returns n numbers between ½ and 1 in size.
func (a *arena) floats(n int) []float64 {
	start := a.used + 2*lanes + 1
	a.used = start + n
	x := a.memory[start:a.used:a.used]
	for i := range x {
		x[i] = math.Copysign(0.5+a.random.Float64()/2, a.random.NormFloat64())
	}
	return x
}

func take[T any](a *arena, n int) []T {
	var one T
	x := a.floats(n * int(unsafe.Sizeof(one)) / floatBytes)
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&x[0])), n)
}

func one[T any](a *arena) *T { return &take[T](a, 1)[0] }

// twins runs call with each of two functions, on equal arguments, for sizes from
// first on, and compares all of memory.
func twins[F any](t *testing.T, name string, fast, portable F, first, step int, call func(f F, a *arena, n int)) {
	for n := first; n <= 5*lanes; n += step {
		t.Run(fmt.Sprint(name, "/n=", n), func(t *testing.T) {
			got, want := newArena(), newArena()
			call(fast, got, n)
			call(portable, want, n)
			for i, w := range want.memory {
				g := got.memory[i]
				if math.Float64bits(g) != math.Float64bits(w) && !(math.Abs(g-w) <= 1e-12*max(1, math.Abs(w))) {
					t.Fatalf("word %d is %g, want %g", i, g, w)
				}
			}
		})
	}
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	if Instructions() == "none" {
		t.Skip("only the portable kernels are in use")
	}
	type solver = func([]float64, []column, []float64)
	twins(t, "last panel", solvePanels, solvePanelsGo, 0, lanes, func(f solver, a *arena, n int) {
		f(a.floats(lanes), take[column](a, n+lanes), a.floats(n))
	})
	twins(t, "all panels", solvePanels, solvePanelsGo, lanes, lanes, func(f solver, a *arena, n int) {
		f(a.floats(n), take[column](a, triangleColumns(n)), nil)
	})
	twins(t, "subDots", subDots, subDotsGo, 0, lanes, func(f func([]float64, []column, *column), a *arena, n int) {
		f(a.floats(n), take[column](a, n), one[column](a))
	})
	twins(t, "plan", plan, planGo, 0, lanes, func(f func([]rotation, []float64, float64) float64, a *arena, n int) {
		a.floats(1)[0] = f(take[rotation](a, n), a.floats(n), 3)
	})
	type carrier = func([]rotation, []float64, []float64, float64, float64) (float64, float64)
	twins(t, "carry", carry, carryGo, 0, 1, func(f carrier, a *arena, n int) {
		last := a.floats(2)
		last[0], last[1] = f(take[rotation](a, n), a.floats(n), a.floats(n), 2, -3)
	})
	twins(t, "sweep", sweep, sweepGo, lanes, lanes, func(f func([]column, []rotation, *column), a *arena, n int) {
		f(take[column](a, n), take[rotation](a, n), one[column](a))
	})
	twins(t, "sweepBack", sweepBack, sweepBackGo, lanes, lanes, func(f func([]column, []rotation), a *arena, n int) {
		f(take[column](a, n), take[rotation](a, n))
	})
	twins(t, "sweepRows", sweepRows, sweepRowsGo, 0, lanes, func(f func([]column, *[lanes]rotation, []float64), a *arena, n int) {
		f(take[column](a, n), one[[lanes]rotation](a), a.floats(n))
	})
	twins(t, "subProduct", subProduct, subProductGo, 0, lanes, func(f func(*tile, []column, []column), a *arena, n int) {
		f(one[tile](a), take[column](a, n), take[column](a, n))
	})
	twins(t, "solveTile", solveTile, solveTileGo, 0, lanes, func(f func(*tile, *tile), a *arena, n int) {
		a.floats(n) // to vary the numbers
		f(one[tile](a), one[tile](a))
	})
	twins(t, "addMulVec", addMulVec, addMulVecGo, 1, 1, func(f func([]float64, []float64, int, []float64), a *arena, n int) {
		rows := n % 6 * lanes
		f(a.floats(rows), a.floats((n-1)*(rows+3)+rows), rows+3, a.floats(n))
	})
	twins(t, "dot", dot, dotGo, 0, lanes, func(f func([]float64, []float64) float64, a *arena, n int) {
		a.floats(1)[0] = f(a.floats(n), a.floats(n))
	})
	twins(t, "exp", exp, expGo, 0, lanes, func(f func([]float64), a *arena, n int) { f(a.floats(n)) })
}
