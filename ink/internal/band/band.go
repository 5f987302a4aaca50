// Package band gives bounds that follow conditions, and keeps them calibrated as labels come.
package band

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/shares"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	fastLabels  = 8   // over which the latest errors are averaged
	groupLabels = 40  // and those of one hour, or of one range of values
	groupPrior  = 3   // labels' worth of the slow mean from which a group starts
	valueBins   = 12  // over the values within
	valueSpan   = 2.4 // deviations of their mean

	trustLabels = 30 // at which the fit of the signs is half trusted

	leastFactor, mostFactor = 0.01, 100

	// The most that one error counts in the fit, in expected ones. A first sunrise would outweigh months.
	mostError = 8

	leastScale = 0.005 // of the slow mean
	negligible = 0.1   // a scale below this share of it says nothing of the factors

	// A group's factors start quick, and slow down as its labels grow.
	firstRate, halvingLabels, steadyRate = 0.25, 25, 0.01
)

// Conditions say what error to expect of one prediction.
type Conditions struct {
	hour, bin int
	// Signs of the error's size: its mean in the long run, lately, at this hour and at this
	// value; a mix of two of those; and what the learners' disagreement and novelty suggest.
	signs [shares.MostTerms]float64
	scale float64 // the mean absolute error that they lead to expect
}

// A Band gives bounds that follow conditions: the error to expect, times factors for each side.
// The factors assume nothing. A miss raises them and a hit lowers them, in steps that
// balance when each side has half the misses, at each hour and in each range of values.
type Band struct {
	fast    float64
	labels  float64
	byHour  [24]group
	byValue [valueBins]group
	shares  shares.Shares
	overall sides
}

// sides holds something for the lower bound, and for the upper.
type sides [2]float64

// A group is the predictions that share a condition.
type group struct {
	mean, labels float64
	logFactors   sides
}

func (g *group) meanOr(slow float64) float64 {
	labels := min(g.labels, groupLabels)
	prior := groupPrior * (1 - labels/groupLabels)
	return (labels*g.mean + prior*slow) / (labels + prior)
}

func (b *Band) groups(c *Conditions) [2]*group {
	return [...]*group{&b.byHour[c.hour], &b.byValue[c.bin]}
}

// Expect returns the conditions of a value that lies z deviations from the labels' mean.
func (b *Band) Expect(slow float64, hour int, z, disagreement, novelty float64) Conditions {
	c := Conditions{hour: hour, bin: int(max(0, min((z/valueSpan+1)/2*valueBins, valueBins-1)))}
	fast, byValue := b.fast, b.byValue[c.bin].meanOr(slow)
	if b.labels == 0 {
		fast = slow
	}
	c.scale = math.Sqrt(byValue * fast)
	c.signs = [...]float64{slow, fast, b.byHour[hour].meanOr(slow), byValue, c.scale, disagreement, slow * math.Sqrt(novelty)}
	if fitted := b.shares.Sum(c.signs[:]); fitted > 0 {
		trust := b.labels / (b.labels + trustLabels)
		c.scale += trust * trust * (fitted - c.scale)
	}
	c.scale = max(c.scale, leastScale*slow)
	return c
}

// Width returns the expected error times the factor of one side, 0 for the lower and 1 for the upper.
// Multiplied by [Gaussian], it is the distance to that bound.
func (b *Band) Width(c *Conditions, side int) float64 {
	log := b.overall[side]
	for _, g := range b.groups(c) {
		log += g.logFactors[side]
	}
	return max(leastFactor, min(math.Exp(log), mostFactor)) * c.scale
}

// Gaussian returns the half-width that covers this share of Gaussian errors, in mean absolute errors.
func Gaussian(coverage float64) float64 { return math.SqrtPi * math.Erfinv(coverage) }

// StartFrom gives both sides a factor that is known to suit one width.
func (b *Band) StartFrom(factor float64) {
	log := math.Log(max(factor, leastFactor))
	b.overall = sides{log, log}
}

// NoteError takes the size of the error of a prediction that was made in c.
func (b *Band) NoteError(c *Conditions, size float64) {
	if c.signs[0] == 0 {
		return // there had been no error to compare it with
	}
	b.labels++
	b.fast += (size - b.fast) / min(b.labels, fastLabels)
	for _, g := range b.groups(c) {
		g.labels++
		g.mean += (size - g.mean) / min(g.labels, groupLabels)
	}
	// Errors spread in proportion to their scale, so a wide interval's say less.
	slow := c.signs[0]
	b.shares.Learn(c.signs[:], min(size, mostError*max(c.scale, slow)), 1/(slow*(c.scale+negligible*slow)), 1.001, 3)
}

// Track moves the factors after a label, which missed one side or neither. A bound that was limited
// lay on a floor or a ceiling and could not miss, so the other may have all the misses.
func (b *Band) Track(c *Conditions, missed, limited [2]bool, coverage, overlap float64) {
	if c.scale < negligible*c.signs[0] {
		return // nights that cannot miss would leave the days too narrow
	}
	for side := range missed {
		share := (1 - coverage) / 2
		if limited[side] {
			continue
		} else if limited[1-side] {
			share *= 2
		}
		b.overall[side] = Tracked(b.overall[side], missed[side], share, steadyRate, overlap)
		for _, g := range b.groups(c) {
			rate := max(firstRate/(1+g.labels/halvingLabels), steadyRate)
			g.logFactors[side] = Tracked(g.logFactors[side], missed[side], share, rate, overlap)
		}
	}
}

// Tracked returns a factor's logarithm after one more label, such that it comes to be missed by the given share.
func Tracked(log float64, missed bool, share, rate, overlap float64) float64 {
	const most = 3
	if missed {
		share--
	}
	// Feedback that comes late would make a fast tracker swing.
	return max(-most, min(log-share*rate/math.Sqrt(1+overlap), most))
}

// Code saves or loads b.
func (b *Band) Code(c *state.Codec) {
	c.Float(&b.fast, &b.labels)
	c.Floats(b.overall[:])
	for _, groups := range [...][]group{b.byHour[:], b.byValue[:]} {
		for i := range groups {
			c.Float(&groups[i].mean, &groups[i].labels)
			c.Floats(groups[i].logFactors[:])
		}
	}
	b.shares.Code(c, shares.MostTerms)
}

// Code saves or loads c.
func (c *Conditions) Code(codec *state.Codec) {
	codec.Count(&c.hour, len(Band{}.byHour)-1)
	codec.Count(&c.bin, valueBins-1)
	codec.Floats(c.signs[:])
	codec.Float(&c.scale)
}
