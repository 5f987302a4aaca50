// Package report turns the outcomes of a replay into one self-contained HTML
// page of plots. Neither its memory nor the page grows with the data.
package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/incidents"
	"github.com/inkling-edge/inkling/sensors"
)

const (
	plotPoints = 240
	maxSpans   = 8 * plotPoints // finer than a plot, so that its points cover nearly equal counts
)

// A Report gathers outcomes until [Report.Write].
type Report struct {
	cfg    *config.Config
	models []history
	curves []*curves // by model; nil if it is no curve

	monitors []incidents.Log
	watched  []*history // by sensor; nil if no monitor watches it
}

// New returns an empty report on the config's models and monitors.
func New(cfg *config.Config) *Report {
	r := &Report{cfg: cfg, models: make([]history, len(cfg.Models)), curves: make([]*curves, len(cfg.Models))}
	for i, m := range cfg.Models {
		if m.Curve {
			r.curves[i] = newCurves(m, cfg.Timezone)
		}
	}
	r.monitors, r.watched = make([]incidents.Log, len(cfg.Monitors)), make([]*history, len(cfg.Sensors))
	for _, m := range cfg.Monitors {
		for _, sensor := range m.Sensors {
			r.watched[sensor] = new(history)
		}
	}
	return r
}

// Outcome records one outcome.
func (r *Report) Outcome(o *agent.Outcome) {
	if r.models[o.Model].add(spanOf(o.Unwrapped())); r.curves[o.Model] != nil && !o.Glitch {
		r.curves[o.Model].score(o.TargetTime, o.Actual)
	}
}

// Curve records one curve.
func (r *Report) Curve(c *agent.Curve) { r.curves[c.Model].add(c) }

// Alarm records a change of a monitor's state.
func (r *Report) Alarm(a *agent.Alarm) { r.monitors[a.Monitor].Add(a, mostIncidents) }

// Readings records those of the sensors that monitors watch.
func (r *Report) Readings(readings []sensors.Reading) {
	for _, reading := range readings {
		if h := r.watched[reading.Sensor]; h != nil && finite(reading.Value) {
			s := spanAt(float64(reading.Time) / 1e9)
			s.actual, s.least, s.most = one(reading.Value), reading.Value, reading.Value
			h.add(s)
		}
	}
}

// A history is one model's outcomes, or one sensor's readings: all of them coarsely, and the latest one by one.
type history struct {
	total  int64
	spans  []span // of 1<<merges outcomes each, the last perhaps of fewer
	merges int
	latest []span // a ring
}

func (h *history) add(s span) {
	if len(h.latest) < plotPoints {
		h.latest = append(h.latest, s)
	} else {
		h.latest[h.total%plotPoints] = s
	}
	h.total++
	if n := len(h.spans); n > 0 && h.spans[n-1].time.count < 1<<h.merges {
		h.spans[n-1].merge(s)
		return
	}
	if len(h.spans) == maxSpans {
		for i := range maxSpans / 2 {
			h.spans[i] = merged(h.spans[2*i : 2*i+2])
		}
		h.spans, h.merges = h.spans[:maxSpans/2], h.merges+1
	}
	h.spans = append(h.spans, s)
}

// secondHalf is what verdicts go by, since a deployed model has its first lessons behind it.
func (h *history) secondHalf() span { return merged(h.spans[len(h.spans)/2:]) }

// overview returns the whole history as at most plotPoints spans, in time order.
func (h *history) overview() []span {
	spans := byTime(h.spans)
	points := make([]span, min(len(spans), plotPoints))
	for i := range points {
		points[i] = merged(spans[i*len(spans)/len(points) : (i+1)*len(spans)/len(points)])
	}
	return points
}

// byTime returns a sorted copy, since late labels may come in any order.
func byTime(spans []span) []span {
	return slices.SortedStableFunc(slices.Values(spans), func(a, b span) int { return cmp.Compare(a.time.mean, b.time.mean) })
}

// A span sums up neighbouring outcomes.
type span struct {
	time              moments // Unix seconds; it counts every outcome
	first, last       float64
	actual, predicted moments
	least, most       float64 // of a sensor's readings
	lower, upper      moments
	model             moments                      // its errors
	baselines         [len(baseline.Names)]moments // and theirs
	covered           moments
	atoms             int
	anomalies         int64
	worst             anomaly
}

type anomaly struct{ time, actual, score float64 }

func spanAt(t float64) span { return span{time: one(t), first: t, last: t} }

func spanOf(o agent.Outcome) span {
	t := float64(o.TargetTime) / 1e9
	s := spanAt(t)
	s.predicted, s.atoms = one(o.Predicted), o.Atoms
	if o.Anomaly {
		s.anomalies, s.worst = 1, anomaly{t, o.Actual, o.Score}
	}
	if o.Ready {
		s.lower, s.upper = one(o.Lower), one(o.Upper)
	}
	if o.Glitch { // one reading of 65535 would flatten every plot and swamp both errors
		return s
	}
	s.actual, s.model = one(o.Actual), one(o.Actual-o.Predicted)
	s.baselines = [...]moments{one(o.Actual - o.Baseline), one(o.Actual - o.Yesterday), one(o.Actual - o.Typical)}
	if o.Ready {
		if s.covered = one(0); o.Lower <= o.Actual && o.Actual <= o.Upper {
			s.covered = one(1)
		}
	}
	return s
}

func (s *span) merge(other span) {
	if s.time.count == 0 {
		*s = other
		return
	}
	s.time.merge(other.time)
	s.actual.merge(other.actual)
	s.predicted.merge(other.predicted)
	s.lower.merge(other.lower)
	s.upper.merge(other.upper)
	s.model.merge(other.model)
	for i := range s.baselines {
		s.baselines[i].merge(other.baselines[i])
	}
	s.covered.merge(other.covered)
	s.first, s.last = min(s.first, other.first), max(s.last, other.last)
	s.least, s.most = min(s.least, other.least), max(s.most, other.most)
	s.atoms, s.anomalies = other.atoms, s.anomalies+other.anomalies
	if other.worst.score > s.worst.score {
		s.worst = other.worst
	}
}

// best returns the baseline with the least error.
func (s *span) best() int {
	var errors baseline.Guesses
	for i, b := range s.baselines {
		errors[i] = b.rms()
	}
	return baseline.Best(errors)
}

func merged(spans []span) (sum span) {
	for _, s := range spans {
		sum.merge(s)
	}
	return sum
}

// moments describe a set of numbers. Their squares are never formed, so they cannot overflow.
type moments struct {
	count   int64
	mean    float64
	scatter float64 // the root of the sum of squared deviations
}

// one returns the moments of x alone, or of nothing if x is not finite.
func one(x float64) moments {
	if !finite(x) {
		return moments{}
	}
	return moments{count: 1, mean: x}
}

func (m *moments) merge(other moments) {
	if other.count == 0 {
		return
	}
	share, gap := float64(other.count)/float64(m.count+other.count), other.mean-m.mean
	m.scatter = math.Hypot(math.Hypot(m.scatter, other.scatter), gap*math.Sqrt(share*float64(m.count)))
	m.count, m.mean = m.count+other.count, m.mean+share*gap
}

// The average, deviation and rms of no numbers are NaN.
func (m moments) average() float64 {
	if m.count == 0 {
		return math.NaN()
	}
	return m.mean
}

func (m moments) deviation() float64 { return m.scatter / math.Sqrt(float64(m.count)) }
func (m moments) rms() float64       { return math.Hypot(m.mean, m.deviation()) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
