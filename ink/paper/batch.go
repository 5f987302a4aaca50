package paper

import (
	"math"
	"math/rand/v2"
)

// BatchExact is Algorithm 1. It draws s.Budget columns of exact's kernel matrix
// with replacement, in proportion to their scores (Eq. 9), and returns them for
// [NewNystrom]. A column drawn c times appears once, with the weight c/(m·p),
// which gives the same approximation as c copies of weight 1/(m·p).
func BatchExact(s Settings, exact *Exact, kernel func(i, j int) float64) []Column {
	deff := exact.EffectiveDimension()
	p := make([]float64, exact.Size())
	for i := range p {
		p[i] = exact.Score(i) / deff
	}
	var dictionary []Column
	for i, count := range directSample(p, s.Budget, newRandom(s.Seed, streamBatch)) {
		if count > 0 {
			dictionary = append(dictionary, columnOf(kernel, len(p), i, float64(count)/(float64(s.Budget)*p[i])))
		}
	}
	return dictionary
}

func columnOf(kernel func(i, j int) float64, t, index int, weight float64) Column {
	values := make([]float64, t)
	for i := range values {
		values[i] = kernel(i, index)
	}
	return Column{index, weight, values}
}

// Each use of a seed has a random stream of its own.
const (
	streamBatch = iota + 1
	streamShrink
	streamUniform
)

func newRandom(seed, stream uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, stream)) }

// directSample is Subroutine 1: it returns how often each index comes up in m
// independent draws from p. The counts are drawn one index at a time, so that
// the billions of draws that the theorems ask for take no longer than a few.
func directSample(p []float64, m int64, random *rand.Rand) []int64 {
	// Going backwards, the mass still to be shared out is a prefix sum.
	mass := make([]float64, len(p)+1)
	for i := range p {
		mass[i+1] = mass[i] + p[i]
	}
	counts := make([]int64, len(p))
	for i := len(p) - 1; i >= 0; i-- {
		if p[i] > 0 {
			counts[i] = binomial(m, p[i]/mass[i+1], random)
			m -= counts[i]
		}
	}
	return counts
}

// binomial counts how many of n uniform numbers lie below p, in O(log n). Their
// median has a beta distribution, and settles all those on one side of it.
func binomial(n int64, p float64, random *rand.Rand) (count int64) {
	for n > 0 {
		below := n / 2
		above := n - below - 1
		x := gammaVariate(float64(below+1), random)
		median := x / (x + gammaVariate(float64(above+1), random))
		if median <= p {
			count, n, p = count+below+1, above, (p-median)/(1-median)
		} else {
			n, p = below, p/median
		}
	}
	return count
}

// gammaVariate draws from a gamma distribution of shape ≥ 1, by Marsaglia and Tsang's method.
func gammaVariate(shape float64, random *rand.Rand) float64 {
	d := shape - 1.0/3
	for {
		x := random.NormFloat64()
		root := 1 + x/math.Sqrt(9*d)
		if v := root * root * root; v > 0 && math.Log(random.Float64()) < x*x/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}
