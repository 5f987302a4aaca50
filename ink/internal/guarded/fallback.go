package guarded

import (
	"github.com/inkling-edge/inkling/ink/internal/nystrom"
	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

// A fallback is a group as it was before a surprise. Nobody can tell a fault from a
// lasting change while it goes on, so the group follows it, and can come back here.
type fallback struct {
	guards
	metrics   []*scale.Metric
	snapshots []*nystrom.Snapshot
	weights   []float64
	s, placed []float64
}

// guards are the part of a group that is not its members.
type guards struct {
	inputs    *scale.Inputs
	labels    scale.Guard
	relevance scale.Relevance
}

func newGuards(inputs int) guards {
	return guards{inputs: scale.NewInputs(inputs), relevance: scale.NewRelevance(inputs)}
}

func (g *guards) copy(from *guards) {
	g.inputs.Copy(from.inputs)
	g.labels = from.labels
	g.relevance.Copy(&from.relevance)
}

func (g *guards) code(c *state.Codec) {
	g.inputs.Code(c)
	g.labels.Code(c)
	g.relevance.Code(c)
}

func newFallback(members []Settings, scratch *nystrom.Scratch) fallback {
	inputs := members[0].Inputs
	f := fallback{guards: newGuards(inputs), weights: make([]float64, len(members)), s: make([]float64, inputs), placed: make([]float64, inputs)}
	for _, settings := range members {
		metric := scale.NewMetric(f.inputs, settings.Focus)
		f.metrics, f.snapshots = append(f.metrics, metric), append(f.snapshots, nystrom.NewSnapshot(settings.Config, metric, scratch))
	}
	return f
}

func (f *fallback) take(g *Group) {
	f.copy(&g.guards)
	copy(f.weights, g.weights)
	for i, m := range g.Members {
		f.metrics[i].Copy(m.metric)
		f.snapshots[i].Take(m.Learner)
	}
}

func (f *fallback) restore(g *Group) {
	g.guards.copy(&f.guards)
	for i, m := range g.Members {
		m.metric.Copy(f.metrics[i])
		f.snapshots[i].Restore(m.Learner)
	}
}

func (f *fallback) estimate(x []float64) (sum float64) {
	f.inputs.Place(f.s, x)
	for i, weight := range f.weights {
		if weight > 0 {
			f.metrics[i].Weigh(f.placed, f.s)
			sum += weight * f.snapshots[i].Estimate(f.placed)
		}
	}
	return sum
}

func (f *fallback) code(c *state.Codec) (whole bool) {
	f.guards.code(c)
	c.Floats(f.weights)
	whole = true
	for i, snapshot := range f.snapshots {
		f.metrics[i].Code(c)
		whole = snapshot.Code(c) && whole
	}
	return whole
}
