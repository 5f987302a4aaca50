package curve

import (
	"math"

	"github.com/inkling-edge/inkling/ink/internal/band"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

const (
	seedLabels = 30 // before there are bounds
	memoryDays = 90
)

// A stage turns features into a value and its bounds, at any distance ahead.
// It learns at a few distances, its knots, and interpolates between them.
type stage struct {
	knots   []knot
	factor  *mat.Cholesky
	scratch []float64
}

// A knot is the regression and the band for one distance ahead.
type knot struct {
	lead int
	regression
	band    band.Band
	seen    int64
	typical float64 // the mean absolute error
	waiting wheel[issue]
}

// An issue is what a knot said of one time, kept until its label comes.
type issue struct {
	base     float64
	features []float64
	answer
}

// An answer is one step's value, and the distances to its bounds.
type answer struct {
	value      float64
	room       [2]float64
	limited    [2]bool
	conditions band.Conditions
}

func newStage(o *Options, features int) stage {
	s := stage{factor: mat.NewCholesky(features), scratch: make([]float64, features)}
	for _, lead := range o.leads() {
		// Errors far ahead are alike from step to step, so each says less.
		ridge := 6 * min(float64(lead), max(1, o.perDay()))
		k := knot{lead: lead, regression: newRegression(features, 1-1/max(memoryDays*o.perDay(), 500), ridge), waiting: newWheel[issue](lead + o.Late)}
		values := make([]float64, features*len(k.waiting))
		for i := range k.waiting {
			k.waiting[i].entry.features = values[i*features : (i+1)*features]
		}
		s.knots = append(s.knots, k)
	}
	return s
}

func stageBytes(o *Options, features int) int64 {
	const perKnot, perIssue = 2048, 160
	p := int64(features)
	total := int64(mat.CholeskyBytes(features)) + 8*p
	for _, lead := range o.leads() {
		total += perKnot + 4*p*(p+7) + int64(lead+o.Late)*(perIssue+8*p)
	}
	return total
}

// around returns the knots on either side of a lead, and how far it lies towards the second.
func (s *stage) around(lead int) (near, far *knot, share float64) {
	near = &s.knots[0]
	for i := 1; i < len(s.knots) && near.lead < lead; i++ {
		if far = &s.knots[i]; far.lead > lead {
			return near, far, float64(lead-near.lead) / float64(far.lead-near.lead)
		}
		near = far
	}
	return near, near, 0
}

// shift returns what the features add to the base.
func (s *stage) shift(lead int, x []float64) float64 {
	near, far, share := s.around(lead)
	shift := near.at(x)
	if share > 0 {
		shift += share * (far.at(x) - shift)
	}
	return shift
}

// bound gives a the room that the conditions call for.
func (s *stage) bound(a *answer, lead, hour int, z, gaussian, disagreement, novelty float64) {
	near, k, share := s.around(lead)
	for i := len(s.knots) - 1; i >= 0 && k.seen < seedLabels; i-- {
		if s.knots[i].lead < k.lead && s.knots[i].seen >= seedLabels {
			near, k = &s.knots[i], &s.knots[i]
		}
	}
	if a.conditions = k.band.Expect(k.typical, hour, z, disagreement, novelty); k.typical > 0 {
		gaussian *= share + (1-share)*near.typical/k.typical
	}
	a.room = [...]float64{gaussian * k.band.Width(&a.conditions, 0), gaussian * k.band.Width(&a.conditions, 1)}
}

// remember keeps an answer for time t until its label comes, if its lead has a knot.
func (s *stage) remember(o *Options, lead int, t int64, base float64, x []float64, a *answer) {
	if k, _, share := s.around(lead); share == 0 {
		slot := k.waiting.at(o, t)
		slot.time, slot.entry.base, slot.entry.answer = t, base, *a
		copy(slot.entry.features, x)
	}
}

// learn takes the label for time t.
func (s *stage) learn(o *Options, t int64, y float64) {
	for i := range s.knots {
		k := &s.knots[i]
		slot := k.waiting.at(o, t)
		if slot.time != t {
			continue
		}
		said := &slot.entry
		slot.time, k.seen = none, k.seen+1
		if k.add(said.features, y-said.base); k.seen < 100 || k.seen%4 == 0 {
			k.solve(s.factor, s.scratch)
		}
		miss := y - said.value
		k.typical += (math.Abs(miss) - k.typical) / min(1+float64(k.seen)/4, max(500, 7*o.perDay()))
		if k.band.NoteError(&said.conditions, math.Abs(miss)); k.seen > seedLabels {
			k.band.Track(&said.conditions, [...]bool{-miss > said.room[0], miss > said.room[1]}, said.limited, o.Committee.Coverage, float64(k.lead-1))
		}
	}
}

// ready reports whether there have been enough labels for the first day ahead, or the whole curve if that is shorter.
func (s *stage) ready(o *Options) bool {
	k, _, _ := s.around(int(max(1, min(o.perDay(), float64(o.Steps)))))
	return k.seen >= max(seedLabels, int64(k.lead))
}

func (s *stage) forgetIssues() {
	for i := range s.knots {
		s.knots[i].waiting.clear()
	}
}

func (s *stage) reset() {
	s.forgetIssues()
	for i := range s.knots {
		k := &s.knots[i]
		k.regression.reset()
		k.band, k.seen, k.typical = band.Band{}, 0, 0
	}
}

// code saves or loads s. From a stage with other features it takes the target's own, which come first.
func (s *stage) code(c *state.Codec, o *Options) {
	features := len(s.scratch)
	if c.Count(&features, ownFeatures+featuresOfLift+len(s.scratch)); features != len(s.scratch) {
		old := newStage(o, max(features, ownFeatures))
		old.codeKnots(c, o)
		for i := range s.knots {
			k, was := &s.knots[i], &old.knots[i]
			k.band, k.seen, k.typical = was.band, was.seen, was.typical
			if k.inherit(&was.regression, ownFeatures); k.labels > 0 {
				k.solve(s.factor, s.scratch)
			}
		}
		return
	}
	s.codeKnots(c, o)
}

func (s *stage) codeKnots(c *state.Codec, o *Options) {
	for i := range s.knots {
		k := &s.knots[i]
		k.regression.code(c)
		k.band.Code(c)
		c.Int64(&k.seen)
		c.Float(&k.typical)
		k.waiting.code(c, o, (*issue).code)
	}
}

func (said *issue) code(c *state.Codec) {
	c.Float(&said.base, &said.value, &said.room[0], &said.room[1])
	c.Bool(&said.limited[0], &said.limited[1])
	c.Floats(said.features)
	said.conditions.Code(c)
}
