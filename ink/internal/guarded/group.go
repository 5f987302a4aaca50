// Package guarded puts bounded learners behind shared guards, which find the scale
// of the inputs and keep glitches out. A lone learner and a committee are both a Group.
package guarded

import (
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/mat"
)

const (
	slopeEvery = 4 // labels between looks at the estimate's slope

	// The bandwidths are reviewed whenever the labels have grown by a quarter, within these limits.
	soonestReview, latestReview = 100, 5000
)

// Settings describe one member.
type Settings struct {
	nystrom.Config
	Focus float64 // how far each input gets a bandwidth of its own, from 0 to 1
}

// A Member is a learner, and the metric in which it compares inputs.
type Member struct {
	*nystrom.Learner
	metric *scale.Metric
	s      []float64
}

// place returns the standardised sample in the member's coordinates.
func (m *Member) place(standardised []float64) []float64 {
	m.metric.Weigh(m.s, standardised)
	return m.s
}

// A Group is learners of the same labels from the same inputs. It allocates nothing after New.
type Group struct {
	Members []Member
	weights []float64 // of the members; the owner keeps them up to date

	inputs              *scale.Inputs
	labels              scale.Guard
	relevance           scale.Relevance
	focused             bool // some member needs the relevance
	samples, nextReview int64

	s, gradient, partial []float64
}

// New returns a group whose members have complete settings, with one budget and number of inputs.
func New(members []Settings, weights []float64) *Group {
	inputs := members[0].Inputs
	vector := func() []float64 { return make([]float64, inputs) }
	g := &Group{
		weights: weights, inputs: scale.NewInputs(inputs), relevance: scale.NewRelevance(inputs),
		nextReview: soonestReview, s: vector(), gradient: vector(), partial: vector(),
	}
	scratch := nystrom.NewScratch(inputs, members[0].Budget)
	for _, settings := range members {
		metric := scale.NewMetric(g.inputs, settings.Focus)
		g.Members = append(g.Members, Member{nystrom.New(settings.Config, metric, scratch), metric, vector()})
		g.focused = g.focused || settings.Focus > 0
	}
	return g
}

// Inputs returns the length of a sample.
func (g *Group) Inputs() int { return len(g.s) }

// Samples returns how many labels have been screened.
func (g *Group) Samples() int64 { return g.samples }

// Deviation returns that of the labels.
func (g *Group) Deviation() float64 { return g.labels.Deviation() }

// Observe shows the guards a new sample, and writes it to dst with its glitches replaced.
// It reports whether there were any: dst is then fit to predict from, but not to learn from.
func (g *Group) Observe(dst, x []float64) (patched bool) { return g.inputs.Observe(dst, x) }

// Predict writes each member's estimate at x, and its ridge leverage score.
func (g *Group) Predict(estimates, scores, x []float64) {
	g.inputs.Place(g.s, x)
	for i := range g.Members {
		m := &g.Members[i]
		estimates[i], scores[i] = m.Predict(m.place(g.s))
	}
}

// Screen judges a label beside what was expected of it, and returns what to learn
// in its place. Learn or Pass must follow. If the verdict is Shifted, what was
// learnt came from labels that were wild or are out of date, and has been dropped.
func (g *Group) Screen(y, expected float64, confirms bool) (float64, scale.Verdict) {
	g.samples++
	g.labels.Expect(y, expected)
	y, verdict := g.labels.Add(y, confirms)
	if verdict == scale.Shifted {
		for _, m := range g.Members {
			m.Reset()
		}
		g.relevance.Reset()
	}
	return y, verdict
}

// Pass leaves a sample out.
func (g *Group) Pass() {
	for _, m := range g.Members {
		m.Pass()
	}
}

// Learn teaches every member a screened sample.
func (g *Group) Learn(x []float64, y float64) {
	g.rescale()
	g.inputs.Place(g.s, x)
	if g.focused && g.samples%slopeEvery == 0 {
		g.noteSlope()
	}
	for i := range g.Members {
		m := &g.Members[i]
		m.Learn(x, m.place(g.s), y)
	}
}

// noteSlope adds the weighted gradient at g.s to what is known of the inputs' relevance.
func (g *Group) noteSlope() {
	clear(g.gradient)
	for i := range g.Members {
		if m, weight := &g.Members[i], g.weights[i]; weight > 0 {
			m.Gradient(g.partial, m.place(g.s))
			m.metric.Weigh(g.partial, g.partial)
			mat.Axpy(g.gradient, weight, g.partial)
		}
	}
	g.relevance.Add(g.gradient)
}

// rescale follows the inputs' scales when they have moved, and their relevance when a review is due.
func (g *Group) rescale() {
	moved, review := g.inputs.Stale(), g.samples >= g.nextReview
	if moved {
		g.inputs.Adopt()
	}
	for _, m := range g.Members {
		if review && m.metric.Update(&g.relevance) || moved {
			m.Rescale()
		}
	}
	if review {
		g.relevance.Fade()
		g.nextReview = g.samples + max(soonestReview, min(g.samples/4, latestReview))
	}
}
