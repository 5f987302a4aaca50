package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/band"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Prediction is one answer, with all that is needed to learn from its label
// later. The zero value is ready for [Committee.Predict], which then allocates it once.
type Prediction struct {
	Value float64
	// Lower and Upper bound an interval that follows conditions, and HalfWidth gives a symmetric
	// one that does not. They are NaN while there is none. With a Period, Lower may exceed Upper.
	Lower, Upper, HalfWidth float64
	Novelty                 float64 // the first learner's leverage score: 0 for well-known inputs, up to 1
	Baseline                float64 // the last known value of the target
	Ready                   bool    // there have been enough labels for the interval to mean something
	Useless                 bool    // inputs were missing, and without them the committee has lately been no better than Baseline
	Glitch                  bool    // set by Learn: the label was left out, or learnt only in part as a spike that keeps coming

	serial     int64
	age        float64   // predictions since the last one that had been labelled
	base       float64   // what the members' estimates are relative to
	inputs     []float64 // with glitches replaced, and gaps filled
	patched    bool      // there were glitches
	estimates  []float64 // that were blended
	confidence []float64 // in each of them
	blended    float64
	hints      hints

	period       period
	conditions   band.Conditions
	below, above float64 // from Value to each bound
	limited      [2]bool // the bound lies on a floor, or on a ceiling
	filled       bool
	fillShare    float64 // of the interval's squared width, that is due to filled inputs
}

// Score returns the error at y over the distance to the bound on that side, so that above 1
// is outside the interval. It is finite, and 0 while there is no interval. Nothing is learnt.
func (p *Prediction) Score(y float64) float64 {
	miss, room := p.period.near(y, p.Value)-p.Value, p.above
	if miss < 0 {
		miss, room = -miss, p.below
	}
	switch {
	case !p.Ready || miss == 0:
		return 0
	case room == 0: // the bound sits on the value
		return min(1+max(miss/p.HalfWidth, 1e-9), math.MaxFloat64)
	}
	return min(miss/room, math.MaxFloat64)
}

// Inherit makes p what old was, in a committee that inherited old's as from says. See [Committee.Inherit].
func (p *Prediction) Inherit(old *Prediction, from []int) {
	inputs, estimates, confidence := p.inputs, p.estimates[:0], p.confidence[:0]
	*p = *old
	p.inputs, p.estimates, p.confidence = inputs, append(estimates, old.estimates...), append(confidence, old.confidence...)
	scale.Rearrange(p.inputs, old.inputs, from, math.NaN())
}

// Code saves or loads a prediction that came from [Committee.Predictions].
func (p *Prediction) Code(codec *state.Codec) {
	if codec.Sectioned() {
		codec.Sections(state.Section{Name: "p", Version: 1, Code: p.codeAll})
		return
	}
	p.codeFirst(codec)
	p.Lower, p.Upper, p.below, p.above = p.Value-p.HalfWidth, p.Value+p.HalfWidth, p.HalfWidth, p.HalfWidth
}

func (p *Prediction) codeAll(codec *state.Codec) {
	const mostEstimates = 1 << 16
	n := len(p.estimates)
	if codec.Count(&n, mostEstimates); n != len(p.estimates) {
		p.estimates, p.confidence = make([]float64, n), make([]float64, n)
	}
	p.codeFirst(codec)
	codec.Optional(&p.Lower, &p.Upper, &p.below, &p.above)
	codec.Float((*float64)(&p.period), &p.fillShare)
	codec.Bool(&p.filled, &p.Useless, &p.limited[0], &p.limited[1])
	p.conditions.Code(codec)
}

// codeFirst is all that state version 1 had.
func (p *Prediction) codeFirst(codec *state.Codec) {
	codec.Optional(&p.Value, &p.HalfWidth)
	codec.Float(&p.Novelty, &p.Baseline, &p.age, &p.base, &p.blended)
	codec.Bool(&p.Ready, &p.patched)
	codec.Int64(&p.serial)
	codec.Optionals(p.inputs)
	codec.Floats(p.estimates, p.confidence, p.hints[:])
}
