package nystrom

import (
	"math"
	"math/rand/v2"
)

// kernelValue is the kernel written out, as the learner never computes it.
func kernelValue(c Config, a, b []float64) float64 {
	var dot, squares float64
	for i := range a {
		dot += a[i] * b[i]
		squares += (a[i] - b[i]) * (a[i] - b[i])
	}
	d := float64(len(a))
	r := math.Sqrt(squares/d) / c.Bandwidth
	switch c.Kernel {
	case Gaussian:
		return math.Exp(-r * r / 2)
	case Matern:
		return (1 + math.Sqrt(5)*r + 5*r*r/3) * math.Exp(-math.Sqrt(5)*r)
	case Linear:
		return 1 + dot/d
	}
	return 1 + dot/d + math.Exp(-r*r/2)
}

// inverse returns (K + shift·I)⁻¹ over the samples, by Gauss-Jordan elimination.
func inverse(c Config, xs [][]float64, shift float64) [][]float64 {
	n := len(xs)
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, 2*n)
		for j := range n {
			rows[i][j] = kernelValue(c, xs[i], xs[j])
		}
		rows[i][i] += shift
		rows[i][n+i] = 1
	}
	for i, pivot := range rows {
		scale := pivot[i]
		for j := range pivot {
			pivot[j] /= scale
		}
		for k, row := range rows {
			for j, factor := 0, row[i]; k != i && j < 2*n; j++ {
				row[j] -= factor * pivot[j]
			}
		}
	}
	for i := range rows {
		rows[i] = rows[i][n:]
	}
	return rows
}

// exactRegression returns kernel ridge regression on the centred labels, at x.
func exactRegression(c Config, xs [][]float64, ys, x []float64) float64 {
	mean := 0.0
	for _, y := range ys {
		mean += y / float64(len(ys))
	}
	value := mean
	for i, row := range inverse(c, xs, c.Ridge) {
		for j, entry := range row {
			value += kernelValue(c, x, xs[i]) * entry * (ys[j] - mean)
		}
	}
	return value
}

// exactScores returns the diagonal of K(K + γI)⁻¹.
func exactScores(c Config, xs [][]float64) []float64 {
	scores := make([]float64, len(xs))
	for i, row := range inverse(c, xs, c.Ridge) {
		scores[i] = 1 - c.Ridge*row[i]
	}
	return scores
}

func smooth(x []float64) float64 { return 3 + math.Sin(2*x[0]) + x[1]/2 }

// samples returns n standard-normal pairs and their noisy labels.
func samples(seed uint64, n int) (xs [][]float64, ys []float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range n {
		x := []float64{random.NormFloat64(), random.NormFloat64()}
		xs, ys = append(xs, x), append(ys, smooth(x)+0.1*random.NormFloat64())
	}
	return xs, ys
}

func newLearner(c Config, frame Frame) *Learner {
	c.Inputs = 2
	c, err := c.Complete()
	if err != nil {
		panic(err)
	}
	return New(c, frame, NewScratch(c.Inputs, c.Budget))
}

func trained(c Config, n int) *Learner {
	l := newLearner(c, Unscaled{})
	xs, ys := samples(1, n)
	for i, x := range xs {
		l.Learn(x, x, ys[i])
	}
	return l
}

// trueError returns the RMS distance from the function behind the samples.
func trueError(l *Learner) float64 {
	xs, _ := samples(99, 200)
	squares, s := 0.0, make([]float64, 2)
	for _, x := range xs {
		l.frame.Place(s, x)
		value, _ := l.Predict(s)
		squares += math.Pow(value-smooth(x), 2)
	}
	return math.Sqrt(squares / float64(len(xs)))
}
