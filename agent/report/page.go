package report

import (
	"bufio"
	_ "embed"
	"fmt"
	"html"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
)

//go:embed page.css
var style string

// markup is text that is HTML already.
type markup string

// A page writes HTML. Write errors wait in the buffer until it is flushed.
type page struct {
	out  *bufio.Writer
	zone *time.Location
}

// printf escapes every plain string among its arguments, so that no name can become markup.
func (p page) printf(format markup, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(text)
		}
	}
	fmt.Fprintf(p.out, string(format), args...)
}

// Write writes the page, with a section for each model and monitor. status is the engine's, after the last row.
func (r *Report) Write(w io.Writer, status agent.Status) error {
	p := page{bufio.NewWriter(w), r.cfg.Timezone}
	p.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Inkling replay</title>
<style>
%s</style>
</head>
<body>
<h1>Inkling replay</h1>
`, markup(style))
	if names := r.cfg.Names(); len(names) > 1 {
		p.printf("<nav>")
		for i, name := range names {
			p.printf(`<a href="#model%d">%s</a> `, i, name)
		}
		p.printf("</nav>\n")
	}
	for i, m := range r.cfg.Models {
		p.printf("<section id=\"model%d\">\n", i)
		p.model(r.cfg, m, status.Models[m.Name], &r.models[i], r.curves[i])
		p.printf("</section>\n")
	}
	for i, m := range r.cfg.Monitors {
		p.printf("<section id=\"model%d\">\n", len(r.models)+i)
		r.writeMonitor(p, i, status.Monitors[m.Name])
		p.printf("</section>\n")
	}
	if len(r.models) > 0 {
		p.printf(`<footer>Every prediction was made before its reading was known. Errors are root mean squares,
and leave out readings too wild to learn from. An anomaly beyond a plot's range is drawn at its edge.</footer>
`)
	}
	p.printf("</body>\n</html>\n")
	return p.out.Flush()
}

func (p page) model(cfg *config.Config, m config.Model, status agent.ModelStatus, h *history, c *curves) {
	v, unit := judge(m, status, h), cfg.Sensors[m.Target].Unit
	p.printf("<h2>%s</h2>\n<p class=\"note\">%s</p>\n", m.Name, describe(cfg, m))
	p.printf("<p class=\"verdict %s\"><strong>%s</strong> %s</p>\n", v.class, v.headline, v.reason)
	if h.total > 0 {
		if p.figures(m, unit, h); c != nil {
			for _, chart := range c.charts(unit) {
				p.chart(chart)
			}
		}
		p.plots(m, unit, h)
	}
	p.printf("<p class=\"note\">Steps taken: %s. Readings learnt from: %s.", count(status.Steps), count(status.Samples))
	for _, reason := range slices.Sorted(maps.Keys(status.SkippedFor)) {
		p.printf(" Steps skipped because there was %s: %s.", reason, count(status.SkippedFor[reason]))
	}
	if status.Glitches > 0 {
		p.printf(" Readings too wild to learn from: %s.", count(status.Glitches))
	}
	p.printf(" Effective dimension: %.0f, with a budget of %d.", status.EffectiveDimension, m.Budget)
	if status.BudgetTooSmall {
		p.printf(" <strong>The budget looks too small:</strong> try budget = %d.", 2*m.Budget)
	}
	p.printf("</p>\n")
}

// describe says what a model does, in a sentence.
func describe(cfg *config.Config, m config.Model) string {
	target := cfg.Sensors[m.Target].Name
	task, inputs := "Estimates "+target, []string(nil)
	if m.Horizon > 0 {
		task, inputs = fmt.Sprintf("Forecasts %s %s ahead", target, config.FormatDuration(m.Horizon)), []string{"its present value"}
	}
	if m.Curve {
		task, inputs = fmt.Sprintf("Forecasts %s every %s up to %s ahead", target, config.FormatDuration(m.Every), config.FormatDuration(m.Horizon)), []string{"its past"}
	}
	for _, in := range m.Inputs {
		name := cfg.Sensors[in.Sensor].Name
		if in.Lag > 0 {
			name += "@" + config.FormatDuration(in.Lag)
		}
		inputs = append(inputs, name)
	}
	text := fmt.Sprintf("%s, from %s.", task, strings.Join(append(inputs, m.Calendar...), ", "))
	if m.Curve {
		text += " The verdict, the table and the plots of predictions are for the furthest step."
	}
	return text
}

func (p page) figures(m config.Model, unit string, h *history) {
	all, late := merged(h.spans), h.secondHalf()
	row := func(label string, cell func(span) string) {
		p.printf("<tr><th>%s</th><td>%s</td><td>%s</td></tr>\n", label, cell(all), cell(late))
	}
	p.printf("<table>\n<thead><tr><th></th><th>Whole replay</th><th>Second half</th></tr></thead>\n")
	row(withUnit("Error of the model", unit), func(s span) string { return number(s.model.rms()) })
	for i, name := range baseline.Names {
		row(withUnit("Error of "+name, unit), func(s span) string { return number(s.baselines[i].rms()) })
	}
	row("Within the "+exactPercent(m.Coverage)+" interval", func(s span) string { return percent(s.covered.average()) })
	row("Anomalies", func(s span) string { return count(s.anomalies) })
	row("Predictions checked", func(s span) string { return count(s.time.count) })
	p.printf("</table>\n")
}

func (p page) plots(m config.Model, unit string, h *history) {
	const window = plotPoints / 20
	points := h.overview()
	whole := tracking(withUnit("Actual and predicted", unit), m, points)
	if h.total > plotPoints {
		whole.note = fmt.Sprintf("Each point averages about %s predictions, and shows the worst anomaly among them.", count((h.total+plotPoints/2)/plotPoints))
		p.chart(whole)
		whole = tracking(withUnit(fmt.Sprintf("The last %d predictions", plotPoints), unit), m, byTime(h.latest))
	}
	p.chart(whole)

	running := make([]span, len(points))
	for i := range running {
		running[i] = merged(points[max(0, i+1-window) : i+1])
	}
	note := fmt.Sprintf("Over a moving window of about %s predictions.", count(running[len(running)-1].time.count))
	late := h.secondHalf()
	best := late.best()
	constant := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(points)) }
	p.chart(chart{title: withUnit("Running error", unit), note: note, points: points, include: []float64{0}, lines: []line{
		{strings.TrimPrefix(baseline.Names[best], "the "), "baseline", each(running, func(s span) float64 { return s.baselines[best].rms() })},
		{"model", "model", each(running, func(s span) float64 { return s.model.rms() })},
	}})
	p.chart(chart{title: "Coverage (%)", note: note, points: points, small: true, include: []float64{max(100*m.Coverage-10, 0), 100}, lines: []line{
		{"asked for", "limit", constant(100 * m.Coverage)},
		{"readings within the interval", "model", each(running, func(s span) float64 { return 100 * s.covered.average() })},
	}})
	p.chart(chart{title: "Dictionary use", note: "A full dictionary is normal: new samples then replace less useful ones.",
		points: points, small: true, include: []float64{0}, lines: []line{
			{"budget", "limit", constant(float64(m.Budget))},
			{"samples kept by the first learner", "model", each(points, func(s span) float64 { return float64(s.atoms) })},
		}})
}

// tracking plots readings and predictions, with the interval and the anomalies.
func tracking(title string, m config.Model, points []span) chart {
	return chart{
		title: title, points: points,
		band:  exactPercent(m.Coverage) + " interval",
		lower: each(points, func(s span) float64 { return s.lower.average() }),
		upper: each(points, func(s span) float64 { return s.upper.average() }),
		lines: []line{
			{"actual", "actual", each(points, func(s span) float64 { return s.actual.average() })},
			{"predicted", "model", each(points, func(s span) float64 { return s.predicted.average() })},
		},
	}
}

func each[T any](points []T, value func(T) float64) []float64 {
	values := make([]float64, len(points))
	for i, s := range points {
		values[i] = value(s)
	}
	return values
}

func withUnit(label, unit string) string {
	if unit == "" {
		return label
	}
	return label + " (" + unit + ")"
}
