package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
)

const (
	mostLeads   = 48 // distances ahead that are scored
	mostSamples = 16
)

// curves is one model's curves: their errors by distance ahead, and a few of them whole.
type curves struct {
	model config.Model
	zone  *time.Location
	days  *baseline.Days
	last  float64 // label
	leads []lead

	samples      []sample // of every stride-th ready curve
	seen, stride int
}

// A lead is one distance ahead.
type lead struct {
	steps     int
	waiting   []guess // a ring, by the step that they are for
	model     moments
	baselines [len(baseline.Names)]moments
}

type guess struct {
	time      int64
	open      bool
	value     float64
	baselines baseline.Guesses
}

type sample struct {
	time                         int64
	values, lower, upper, actual []float64
}

func newCurves(m config.Model, zone *time.Location) *curves {
	steps := int(m.Horizon / m.Every)
	c := &curves{model: m, zone: zone, days: baseline.NewDays(int64(m.Every), 0), last: math.NaN(), stride: steps}
	for i, n := 0, min(steps, mostLeads); i < n; i++ {
		c.leads = append(c.leads, lead{steps: 1 + i*(steps-1)/max(n-1, 1), waiting: make([]guess, 2*steps)})
	}
	return c
}

func (c *curves) local(t int64) int64 {
	_, offset := time.Unix(0, t).In(c.zone).Zone()
	return t + int64(offset)*int64(time.Second)
}

func (c *curves) guessFor(l *lead, t int64) *guess {
	n := int64(len(l.waiting))
	return &l.waiting[(t/int64(c.model.Every)%n+n)%n]
}

func (c *curves) add(curve *agent.Curve) {
	if !curve.Ready || math.IsNaN(c.last) {
		return
	}
	for i := range c.leads {
		l := &c.leads[i]
		t := curve.Time + int64(l.steps)*int64(c.model.Every)
		*c.guessFor(l, t) = guess{t, true, curve.Values[l.steps-1], c.days.Guess(c.local(t), c.last)}
	}
	if c.seen%c.stride == 0 {
		if len(c.samples) == mostSamples {
			for i := range mostSamples / 2 {
				c.samples[i] = c.samples[2*i]
			}
			c.samples, c.stride = c.samples[:mostSamples/2], 2*c.stride
		}
		unknown := slices.Repeat([]float64{math.NaN()}, len(curve.Values))
		c.samples = append(c.samples, sample{curve.Time, slices.Clone(curve.Values), slices.Clone(curve.Lower), slices.Clone(curve.Upper), unknown})
	}
	c.seen++
}

// score takes what happened at t.
func (c *curves) score(t int64, actual float64) {
	c.last = actual
	c.days.Add(c.local(t), actual)
	for i := range c.leads {
		l := &c.leads[i]
		if g := c.guessFor(l, t); g.open && g.time == t {
			l.model.merge(one(actual - g.value))
			for j, value := range g.baselines {
				l.baselines[j].merge(one(actual - value))
			}
		}
	}
	for _, s := range c.samples {
		if step := (t-s.time)/int64(c.model.Every) - 1; step >= 0 && step < int64(len(s.actual)) {
			s.actual[step] = actual
		}
	}
}

// charts returns three curves from across the replay, and the errors.
func (c *curves) charts(unit string) (charts []chart) {
	checked := slices.DeleteFunc(slices.Clone(c.samples), func(s sample) bool { return !finite(s.actual[len(s.actual)-1]) })
	for i, n := 0, min(len(checked), 3); i < n; i++ {
		s := checked[(i+1)*len(checked)/n-1]
		points := make([]span, len(s.values))
		for j := range points {
			points[j] = spanAt(float64(s.time)/1e9 + float64(j+1)*c.model.Every.Seconds())
		}
		charts = append(charts, chart{
			title: withUnit("The curve of "+time.Unix(0, s.time).In(c.zone).Format(dateLayout), unit), points: points,
			band: exactPercent(c.model.Coverage) + " interval", lower: s.lower, upper: s.upper,
			lines: []line{{"actual", "actual", s.actual}, {"predicted", "model", s.values}},
		})
	}
	if c.leads[0].model.count > 0 {
		charts = append(charts, c.errors(unit))
	}
	return charts
}

func (c *curves) errors(unit string) chart {
	measure, name := time.Hour, "Hours"
	if c.model.Horizon < 2*time.Hour {
		measure, name = time.Minute, "Minutes"
	}
	errors := chart{title: withUnit("Error by distance ahead", unit), across: fmt.Sprintf("%s ahead, over all curves that were ready", name), include: []float64{0}}
	for i, class := range [len(baseline.Names)]string{"limit", "other", "baseline"} {
		errors.lines = append(errors.lines, line{strings.TrimPrefix(baseline.Names[i], "the "), class, each(c.leads, func(l lead) float64 { return l.baselines[i].rms() })})
	}
	errors.lines = append(errors.lines, line{"model", "model", each(c.leads, func(l lead) float64 { return l.model.rms() })})
	for _, l := range c.leads {
		errors.points = append(errors.points, spanAt(float64(l.steps)*float64(c.model.Every)/float64(measure)))
	}
	return errors
}
