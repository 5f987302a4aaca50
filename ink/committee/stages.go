package committee

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/band"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// stages turn the members' estimates into a prediction. They learn from the members' errors.
type stages struct {
	options    *Options
	blend      blend
	roster     roster
	correction correction
	extent     scale.Extent // of the target
	interval   interval
	band       band.Band
	gap        gap
}

func newStages(o *Options) stages {
	return stages{options: o, blend: newBlend(o.estimates()), roster: roster{make([]float64, len(o.Learners))}, interval: newInterval(o.Coverage)}
}

// finish fills in p from its estimates. spread is what its filled inputs leave open, and labelDeviation floors the width.
func (s *stages) finish(p *Prediction, hour int, spread, labelDeviation float64) {
	p.blended = s.blend.combine(p.estimates, p.confidence)
	p.hints = hints{p.period.near(p.Baseline, p.blended) - p.blended, s.correction.lastError, s.correction.drift}
	shift, trust := s.correction.apply(p.hints, p.age)
	low, high := s.limits(p)
	p.Value, p.Ready, p.Useless = max(low, min(p.blended+shift, high)), s.interval.ready(), p.filled && s.gap.useless
	p.conditions = s.band.Expect(s.interval.typical, hour, s.extent.Standardise(p.Value), s.disagreement(p), p.Novelty)
	if p.Ready {
		s.bound(p, trust, spread, labelDeviation)
		p.Lower, p.Upper = max(low, p.Value-p.below), min(p.Value+p.above, high)
		p.below, p.above, p.limited = p.Value-p.Lower, p.Upper-p.Value, [...]bool{p.Lower == low, p.Upper == high}
	}
	if p.period > 0 {
		s.wrap(p)
	}
}

// disagreement returns the mean distance of the estimates from their blend. Members
// at rest are left out even on their turn, or it would jump with the turns.
func (s *stages) disagreement(p *Prediction) float64 {
	var sum, n float64
	for i, estimate := range p.estimates {
		if !s.roster.rests(i, s.blend.weights) {
			sum, n = sum+math.Abs(estimate-p.blended), n+1
		}
	}
	return sum / n
}

// limits returns the values that the target can take.
func (s *stages) limits(p *Prediction) (low, high float64) {
	if p.period > 0 {
		return math.Inf(-1), math.Inf(1)
	}
	if low, high = s.extent.Limits(); s.options.Forecast {
		low, high = min(low, p.base), max(high, p.base)
	}
	return scale.Within(low, high, s.options.Min, s.options.Max)
}

func (s *stages) bound(p *Prediction, trust, spread, labelDeviation float64) {
	v := &s.interval
	floor := max(floorOfLabels*labelDeviation, floorOfValue*math.Abs(p.Value), floorAbsolute)
	// When labels stop, so does the correction, and what the last ones said of conditions grows stale.
	untrusted := max(v.typical, v.uncorrected)
	p.HalfWidth = max(v.factor*v.gaussian*(trust*v.typical+(1-trust)*untrusted), floor)
	side := func(side int) float64 {
		return max(trust*v.gaussian*s.band.Width(&p.conditions, side)+(1-trust)*v.factor*v.gaussian*untrusted, floor)
	}
	if p.below, p.above, p.fillShare = side(0), side(1), 0; spread > 0 {
		added := gapCaution * math.Exp(s.gap.logFactor) * v.gaussian * math.Sqrt(2/math.Pi) * spread
		p.fillShare = 1 / (1 + p.below/added*p.above/added)
		p.below, p.above, p.HalfWidth = math.Hypot(p.below, added), math.Hypot(p.above, added), math.Hypot(p.HalfWidth, added)
	}
}

// wrap brings the value and its bounds into the turn that the target's own readings use.
func (s *stages) wrap(p *Prediction) {
	turn := float64(p.period)
	origin, _ := s.options.limits()
	if math.IsInf(origin, 0) {
		if origin = 0; s.extent.Negative() {
			origin = -turn / 2
		}
	}
	wrapped := func(x float64) float64 { return x - turn*math.Floor((x-origin)/turn) }
	const nearlyHalf = 0.4999 // or the bounds would meet, and look like no interval at all
	p.below, p.above = min(p.below, nearlyHalf*turn), min(p.above, nearlyHalf*turn)
	value := wrapped(p.Value)
	for i := range p.estimates {
		p.estimates[i] += value - p.Value
	}
	p.blended += value - p.Value
	p.Value, p.Lower, p.Upper = value, wrapped(value-p.below), wrapped(value+p.above)
}

// learn takes the label of p as it was issued, which overlapped with so many others. usual is the RMS error with every input.
func (s *stages) learn(p *Prediction, y, overlap, usual float64) {
	if y = p.period.near(y, p.Value); len(p.estimates) > 1 {
		s.blend.learn(p.estimates, p.confidence, p.blended, y, s.standsFor)
		s.roster.learn(s.blend.weights)
		s.correction.learn(p.hints, p.age, y-p.blended, overlap)
	}
	if p.filled {
		s.gap.add(y-p.Value, y-p.period.near(p.Baseline, y), usual)
	} else {
		s.gap = gap{}
	}
	below, above := y < p.Value-p.below, y > p.Value+p.above
	if p.fillShare > 0.5 {
		s.gap.logFactor = band.Tracked(s.gap.logFactor, below || above, 1-s.options.Coverage, trackingRate, overlap)
		return
	}
	own := math.Sqrt(1 - p.fillShare) // the part of the error that filled inputs do not explain
	s.interval.learn(p, y, own, overlap)
	if s.band.NoteError(&p.conditions, own*math.Abs(y-p.Value)); p.Ready {
		s.band.Track(&p.conditions, [...]bool{below, above}, p.limited, s.options.Coverage, overlap)
	}
}

// reopen gives every member a new chance, when their record no longer applies.
func (s *stages) reopen() {
	s.blend.fade()
	clear(s.roster.idle)
}

// standsFor returns how many labels one counts for in an estimate's record, so that a member at rest recovers as fast as it would at work.
func (s *stages) standsFor(estimate int) float64 {
	if s.roster.rests(estimate, s.blend.weights) {
		return restTurn
	}
	return 1
}

func (s *stages) copy(from *stages) {
	blend, roster := s.blend, s.roster
	blend.copy(&from.blend)
	copy(roster.idle, from.roster.idle)
	*s = *from
	s.blend, s.roster = blend, roster
}

// codeFirst is all that state version 1 had. Until the band is loaded, it starts from the one width.
func (s *stages) codeFirst(c *state.Codec) {
	s.blend.code(c)
	s.correction.code(c)
	if s.interval.code(c); c.Loading() {
		s.band.StartFrom(s.interval.factor)
	}
}

func (s *stages) code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "blend", Version: 1, Code: s.codeFirst},
		state.Section{Name: "extent", Version: 1, Code: s.extent.Code},
		state.Section{Name: "band", Version: 1, Code: s.band.Code},
		state.Section{Name: "gap", Version: 1, Code: s.gap.code},
		state.Section{Name: "roster", Version: 1, Code: s.roster.code},
	)
}
