// Package guarded puts bounded learners behind shared guards, which find the scale
// of the inputs and keep glitches out. A lone learner and a committee are both a Group.
package guarded

import (
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
	"github.com/inkling-edge/inkling/mat"
)

const (
	// Labels between looks at the estimate's slope, at first and after so many labels.
	slopeEvery, settledSlopeEvery, settledLabels = 4, 13, 8000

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
	Absent bool // set by the owner: it neither predicts nor learns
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

	// Resets counts the times that all was dropped, and Rollbacks those that a fault was unlearnt.
	Resets, Rollbacks int64

	guards
	fallback            fallback
	episode             episode
	owner               Owner
	focused             bool // some member needs the relevance
	samples, nextReview int64
	born                int64 // the sample from which the reviews grow apart

	s, gradient, partial []float64
}

// An Owner has learnt things of its own from a group's predictions, which must share the group's fate.
type Owner interface {
	Keep()     // a fallback was taken
	RollBack() // the group went back to it
	Reset()    // the group starts afresh
}

// New returns a group whose members have complete settings, with one budget and number of inputs.
// The owner may be nil.
func New(members []Settings, weights []float64, owner Owner) *Group {
	inputs := members[0].Inputs
	vector := func() []float64 { return make([]float64, inputs) }
	g := &Group{
		weights: weights, owner: owner, guards: newGuards(inputs),
		nextReview: soonestReview, s: vector(), gradient: vector(), partial: vector(),
	}
	scratch := nystrom.NewScratch(inputs, members[0].Budget)
	g.fallback = newFallback(members, scratch)
	for _, settings := range members {
		metric := scale.NewMetric(g.inputs, settings.Focus)
		g.Members = append(g.Members, Member{Learner: nystrom.New(settings.Config, metric, scratch), metric: metric, s: vector()})
		g.focused = g.focused || settings.Focus > 0
	}
	return g
}

// Bytes returns the memory that New takes, and the most that Code saves.
func Bytes(members, inputs, budget int) (memory, saved int64) {
	const fixed, perInput, perMember, perMemberInput = 1536, 448, 256, 40
	n, d := int64(members), int64(inputs)
	shared := fixed + perInput*d + n*(perMember+perMemberInput*d)
	keptMemory, keptSaved := nystrom.SnapshotBytes(inputs, budget)
	return shared + n*(int64(nystrom.Bytes(inputs, budget))+int64(keptMemory)) + int64(nystrom.ScratchBytes(inputs, budget)),
		shared + n*(int64(nystrom.StateBytes(inputs, budget))+int64(keptSaved))
}

// Inputs returns the length of a sample.
func (g *Group) Inputs() int { return len(g.s) }

// Samples returns how many labels have been screened.
func (g *Group) Samples() int64 { return g.samples }

// Deviation returns that of the labels.
func (g *Group) Deviation() float64 { return g.labels.Deviation() }

// Observe shows the guards a new sample, and writes it to dst with its glitches replaced.
// It reports whether there were any: dst is then fit to predict from, but not to learn from.
func (g *Group) Observe(dst, x []float64) (patched bool) {
	if g.episode.armed() && !g.inputs.InReach(x) {
		g.keep()
	}
	if g.episode.open && !g.fallback.inputs.InReach(x) {
		g.episode.disturb()
	}
	return g.inputs.Observe(dst, x)
}

// Predict writes each member's estimate at x, and its ridge leverage score.
func (g *Group) Predict(estimates, scores, x []float64) {
	g.inputs.Place(g.s, x)
	for i := range g.Members {
		if m := &g.Members[i]; m.Absent {
			estimates[i], scores[i] = 0, 1
		} else {
			estimates[i], scores[i] = m.Predict(m.place(g.s))
		}
	}
}

// Screen judges the label of x beside what was expected of it, and returns what to learn
// in its place. Learn or Pass must follow. If the verdict is Shifted, what was
// learnt came from labels that were wild or are out of date, and has been dropped.
func (g *Group) Screen(x []float64, y, expected float64, confirms bool) (float64, scale.Verdict) {
	g.samples++
	g.watch(x, scale.Bounded(y), expected)
	g.labels.Expect(y, expected)
	y, verdict := g.labels.Add(y, confirms)
	if verdict == scale.Shifted {
		for _, m := range g.Members {
			m.Reset()
		}
		g.relevance.Reset()
		if g.Resets, g.episode.labels = g.Resets+1, 0; g.owner != nil {
			g.owner.Reset()
		}
	}
	return y, verdict
}

// watch takes a fallback at a surprise, and goes back to it once a fault has passed.
func (g *Group) watch(x []float64, y, expected float64) {
	if !math.IsNaN(expected) && g.episode.surprised(y-expected) {
		g.keep()
	}
	if !g.episode.open || !g.episode.judge(y-g.fallback.estimate(x), y-g.Estimate(x)) {
		return
	}
	g.fallback.restore(g)
	if g.Rollbacks++; g.owner != nil {
		g.owner.RollBack()
	}
}

func (g *Group) keep() {
	g.episode.begin()
	if g.fallback.take(g); g.owner != nil {
		g.owner.Keep()
	}
}

// Estimate returns the weighted sum of the members' estimates at x.
func (g *Group) Estimate(x []float64) (sum float64) {
	g.inputs.Place(g.s, x)
	for i := range g.Members {
		if m, weight := &g.Members[i], g.weights[i]; weight > 0 {
			value, _ := m.Predict(m.place(g.s))
			sum += weight * value
		}
	}
	return sum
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
	if g.focused && g.samples%g.slopePeriod() == 0 {
		g.noteSlope()
	}
	for i := range g.Members {
		if m := &g.Members[i]; m.Absent {
			m.Skip()
		} else {
			m.Learn(x, m.place(g.s), y)
		}
	}
}

// slopePeriod grows once the reviews are far apart, since each needs only so many looks.
func (g *Group) slopePeriod() int64 {
	if g.samples-g.born < settledLabels {
		return slopeEvery
	}
	return settledSlopeEvery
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
		g.nextReview = g.samples + max(soonestReview, min((g.samples-g.born)/4, latestReview))
	}
}

// Code saves or loads g. The members' budget may differ from the saved one.
func (g *Group) Code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "shape", Version: 1, Code: g.codeShape},
		state.Section{Name: "guards", Version: 1, Code: func(c *state.Codec) {
			c.Int64(&g.samples, &g.nextReview)
			g.guards.code(c)
		}},
		state.Section{Name: "members", Version: 1, Code: g.codeMembers},
		state.Section{Name: "shortcuts", Version: 1, Code: func(c *state.Codec) {
			for _, m := range g.Members {
				m.CodeShortcuts(c)
			}
		}},
		state.Section{Name: "fallback", Version: 1, Code: func(c *state.Codec) {
			c.Int64(&g.Resets, &g.Rollbacks, &g.born)
			if g.episode.code(c); g.episode.open {
				g.episode.open = g.fallback.code(c)
			}
		}},
	)
	g.followBudget(c)
}

// Outgrown reports whether g was loaded from a budget that it had found too small.
func (g *Group) Outgrown() bool { return slices.ContainsFunc(g.Members, Member.Outgrown) }

// followBudget has the bandwidths found again after the budget was raised. Too few atoms misjudge them.
func (g *Group) followBudget(c *state.Codec) {
	if c.Loading() && g.Outgrown() {
		g.reviewSoon()
	}
}

func (g *Group) reviewSoon() {
	g.relevance.Reset()
	g.born, g.nextReview, g.episode.open = g.samples, g.samples+soonestReview, false
}

// Inherit gives a new group what old has learnt from other inputs. See [scale.Rearrange].
func (g *Group) Inherit(old *Group, from []int) {
	g.inputs.Inherit(old.inputs, from)
	g.labels, g.samples, g.Resets, g.Rollbacks = old.labels, old.samples, old.Resets, old.Rollbacks
	g.reviewSoon()
	for i, m := range g.Members {
		m.metric.Inherit(old.Members[i].metric, from)
		m.Inherit(old.Members[i].Learner, func(dst, raw []float64) { scale.Rearrange(dst, raw, from, math.NaN()) })
	}
}

func (g *Group) codeShape(c *state.Codec) {
	inputs, members := int64(g.Inputs()), int64(len(g.Members))
	if c.Int64(&inputs, &members); inputs != int64(g.Inputs()) || members != int64(len(g.Members)) {
		c.Fail(fmt.Errorf("the state has %d learners of %d inputs, not %d of %d", members, inputs, len(g.Members), g.Inputs()))
	}
}

func (g *Group) codeMembers(c *state.Codec) {
	for _, m := range g.Members {
		m.metric.Code(c)
		m.Code(c)
	}
}

// LoadUnsectioned loads a committee of state version 1, in which three runs of its own fields lay among the group's.
func (g *Group) LoadUnsectioned(c *state.Codec, first, second, third func(*state.Codec)) {
	c.Int64(&g.samples, &g.nextReview)
	first(c)
	g.inputs.Code(c)
	second(c)
	g.labels.Code(c)
	g.relevance.Code(c)
	third(c)
	g.codeMembers(c)
	g.followBudget(c)
}
