package scale

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

// feed adds n values of this mean and deviation, and counts the verdicts.
func feed(g *Guard, n int, mean, deviation float64) map[Verdict]int {
	random := rand.New(rand.NewPCG(uint64(n), math.Float64bits(mean)))
	verdicts := map[Verdict]int{}
	for range n {
		_, verdict := g.Add(mean+deviation*random.NormFloat64(), true)
		verdicts[verdict]++
	}
	return verdicts
}

func assertMoments(t *testing.T, g *Guard, mean, deviation float64) {
	t.Helper()
	assert.InDelta(t, mean, g.Mean(), deviation/2)
	assert.InEpsilon(t, deviation, g.Deviation(), 0.3)
}

func TestCleanSignalOfAnySizeIsTakenAsItComes(t *testing.T) {
	for _, size := range []float64{1e-9, 1, 1e12} {
		var g Guard
		assert.GreaterOrEqual(t, feed(&g, 2000, 100*size, size)[Taken], 1998)
		assertMoments(t, &g, 100*size, size)
	}
}

func TestWildValuesLeaveNoMarkWhereverTheyFall(t *testing.T) {
	for _, wild := range []float64{65535, -math.MaxFloat64} {
		for _, position := range []int{0, 1, 2, 3, 10, 19, 20, 500} {
			for _, burst := range []int{1, 2, 30} {
				var g Guard
				feed(&g, position, 20, 1)
				feed(&g, burst, wild, 0)
				feed(&g, 1500, 20, 1)
				if assertMoments(t, &g, 20, 1); t.Failed() {
					t.Fatalf("%d of %g after %d values", burst, wild, position)
				}
			}
		}
	}
}

func TestRecurringGlitchesAreNeverBelievedUnlessForeseen(t *testing.T) {
	var g Guard
	for i := range 50 {
		feed(&g, 20+i, 20, 1)
		g.Expect(65535, 22)
		value, verdict := g.Add(65535, true)
		assert.Equal(t, i < 2, verdict == Ignored)
		assert.InDelta(t, 20, value, 12)
	}
	assertMoments(t, &g, 20, 1)
	feed(&g, 1, 20, 1)
	g.Expect(65535, 26)
	value, _ := g.Add(65535, true)
	assert.Equal(t, 65535.0, value)
}

func TestAHeldGlitchIsIgnoredButNotForEver(t *testing.T) {
	var g Guard
	feed(&g, 500, 20, 1)
	for i := range 100 {
		_, verdict := g.Add(65535, false)
		assert.Equal(t, i < longestHold, verdict == Ignored)
	}
}

func TestAConstantSignalCanStillMove(t *testing.T) {
	var g Guard
	feed(&g, 3000, 7, 0)
	for range 2 {
		value, _ := g.Add(65535, true)
		assert.Equal(t, 7.0, value)
		feed(&g, 100, 7, 0)
	}
	assert.Zero(t, g.Deviation())
	feed(&g, 9000, 7, 1)
	assertMoments(t, &g, 7, 1)
}

func TestALastingJumpDoesNotPassForDeviation(t *testing.T) {
	var g Guard
	feed(&g, 5000, 0, 1)
	feed(&g, 500, 20, 1)
	assertMoments(t, &g, 20, 1)
}

func TestRecurringBurstsComeToBeBelieved(t *testing.T) {
	var g Guard // a kettle: a quiet standby, and 2 kW for three readings
	for i := range 40 {
		quiet := feed(&g, 300+i, 1, 0.1)
		burst := feed(&g, 3, 2000+float64(i), 10)
		if i >= 20 {
			assert.Zero(t, quiet[Shifted]+burst[Shifted]+burst[Ignored], "burst %d", i)
		}
	}
	value, _ := g.Add(2000, true)
	assert.Equal(t, 2000.0, value)
}

func TestPlacedInputsAreClipped(t *testing.T) {
	in, s := NewInputs(1), make([]float64, 1)
	feed(&in.guards[0], 100, 0, 1)
	in.Adopt()
	for _, side := range []float64{-1, 1} {
		in.Place(s, []float64{1e6 * side})
		assert.Equal(t, clip*side, s[0])
	}
}
