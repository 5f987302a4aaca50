package mat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestVectors(t *testing.T) {
	everySize(t, func(t *testing.T, random *rand.Rand, n int) {
		x, y := normals(random, n), normals(random, n)
		require.InDelta(t, inner(x, y), Dot(x, y), 1e-13)
		want := matrix{x, y}.t().apply([]float64{-3, 1})
		Axpy(y, -3, x)
		requireClose(t, want, y, 1e-15)
	})
}

func TestAddMulVecUsesOnlyTheLeadingBlock(t *testing.T) {
	everySize(t, func(t *testing.T, random *rand.Rand, rows int) {
		for cols := range 4 {
			d := NewDense(rows+rows%2, cols+cols%2)
			poison(d.data)
			a := build(rows, cols, func(i, j int) float64 {
				d.Set(i, j, random.NormFloat64())
				return d.At(i, j)
			})
			x, dst := normals(random, cols), normals(random, rows)
			want := a.apply(x)
			for i := range want {
				want[i] += dst[i]
			}
			d.AddMulVec(dst, x)
			requireClose(t, want, dst, 1e-14)
		}
	})
}

func TestExp(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	x := []float64{-300, 709, 1e-300, -1e-17, math.Ln2 / 2, -math.Ln2 / 2}
	for range 2000 {
		x = append(x, -300+1009*random.Float64(), random.NormFloat64())
	}
	got := slices.Clone(x)
	Exp(got)
	for i := range x {
		require.InEpsilon(t, math.Exp(x[i]), got[i], 1e-15, "exp(%v)", x[i])
	}

	inf := math.Inf(1)
	edges := []float64{math.NaN(), 0, -300.001, -709, -746, -1e18, -inf, 710, 1e18, inf}
	Exp(edges)
	require.True(t, math.IsNaN(edges[0]))
	require.Equal(t, []float64{1, 0, 0, 0, 0, 0, inf, inf, inf}, edges[1:])
}
