package agent

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNumbersAreWrittenAsStrconvWritesThem(t *testing.T) {
	numbers := []float64{0, 1, -10, 0.5, -0.001, 1e-6, 1.5, 10.5, 1e20, 1<<52 - 0.5, math.Nextafter(1, 0), math.Nextafter(10, 11)}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x := math.Pow(10, 27*random.Float64()-6)
		numbers = append(numbers, x, -x, math.Round(math.Mod(x, 1000)*100)/100)
	}
	for _, x := range numbers {
		require.Equal(t, ":"+strconv.FormatFloat(x, 'f', -1, 64), string(appendNumber([]byte(":"), x)))
	}
}
