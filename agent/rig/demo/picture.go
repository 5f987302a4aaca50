package main

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// The picture has no background, so each colour must show on white and on near-black.
const (
	grey, blue, red = "#747c86", "#2f81f7", "#e5484d"

	panelWidth, pictureHeight = 300, 244
	plotLeft, plotWidth       = 36, 248
	plotTop, plotHeight       = 54, 138
)

// picture draws the README's SVG: a panel for each of the three jobs, all from one run.
func (r *record) picture() []byte {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="%s">`+"\n",
		3*panelWidth, pictureHeight, grey)
	svg.WriteString("<title>A forecast, a soft sensor and an alarm from Inkling's demo</title>\n")
	for i, draw := range []func(*strings.Builder){r.drawForecast, r.drawSoftSensor, r.drawAlarm} {
		fmt.Fprintf(&svg, `<g transform="translate(%d)">`+"\n", i*panelWidth)
		draw(&svg)
		svg.WriteString("</g>\n")
	}
	svg.WriteString("</svg>\n")
	return []byte(svg.String())
}

func (r *record) drawForecast(svg *strings.Builder) {
	c := &r.solar
	p := panel{svg: svg, from: c.Time, length: day, low: 0, high: 5}
	p.frame("Forecast", "The day's solar power (kW), said at midnight", 1, 6*time.Hour)
	var said, lower, upper []point
	for i := range c.Values {
		t := c.Time.Add(time.Duration(i+1) * time.Hour)
		said, lower, upper = append(said, point{t, c.Values[i] / 1000}), append(lower, point{t, c.Lower[i] / 1000}), append(upper, point{t, c.Upper[i] / 1000})
	}
	p.band(lower, upper)
	p.line(said, predicted)
	p.line(p.trace(r.states, func(h *house) float64 { return h.solar() / 1000 }), truth)
	p.legend(key{"forecast, 90% interval", predicted}, key{"happened", truth})
}

func (r *record) drawSoftSensor(svg *strings.Builder) {
	p := panel{svg: svg, from: start.Add(span - 3*day), length: 2 * day}
	raw, actual := p.trace(r.states, (*house).porch), p.trace(r.states, (*house).outdoor)
	p.fit(5, raw, actual)
	p.frame("Soft sensor", "Outdoor °C, from a thermometer in the sun", 5, 12*time.Hour)
	var said []point
	for _, e := range r.porch.estimates {
		if p.shows(e.Time) {
			said = append(said, point{e.Time, e.Value})
		}
	}
	p.line(raw, input)
	p.line(said, predicted)
	p.line(actual, truth)
	p.legend(key{"reading", input}, key{"estimate", predicted}, key{"true", truth})
}

func (r *record) drawAlarm(svg *strings.Builder) {
	p := panel{svg: svg, from: doorOpened.Truncate(day), length: 2 * day}
	freezer := p.trace(r.states, func(h *house) float64 { return h.freezer })
	p.fit(5, freezer)
	p.frame("Alarm", "A freezer (°C), its door ajar for a night", 5, 12*time.Hour)
	for i, raised := range r.alarms.raised {
		ended := p.from.Add(p.length)
		if i < len(r.alarms.ended) && p.shows(r.alarms.ended[i]) {
			ended = r.alarms.ended[i]
		}
		if p.shows(raised) {
			fmt.Fprintf(svg, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" opacity=".25"/>`+"\n", p.x(raised), plotTop, p.x(ended)-p.x(raised), plotHeight, red)
		}
	}
	p.line(freezer, truth)
	p.legend(key{"temperature", truth}, key{"alarm on", shaded})
}

// A stroke is the attributes of a line.
type stroke string

const (
	predicted stroke = `stroke="` + blue + `" stroke-width="2.5"`
	truth     stroke = `stroke="` + grey + `" stroke-width="1.3"`
	input     stroke = truth + ` stroke-dasharray="3 3"`
	shaded    stroke = `stroke="` + red + `" stroke-width="10" opacity=".35"`
)

type point struct {
	time  time.Time
	value float64
}

type key struct {
	name   string
	stroke stroke
}

// A panel plots values from low to high over a stretch of time.
type panel struct {
	svg       *strings.Builder
	from      time.Time
	length    time.Duration
	low, high float64
}

func (p *panel) shows(t time.Time) bool { return !t.Before(p.from) && t.Sub(p.from) <= p.length }

func (p *panel) x(t time.Time) float64 {
	return plotLeft + plotWidth*t.Sub(p.from).Hours()/p.length.Hours()
}

func (p *panel) y(value float64) float64 { return plotTop + plotHeight*(p.high-value)/(p.high-p.low) }

func (p *panel) trace(states []house, quantity func(*house) float64) (points []point) {
	for t := p.from; p.shows(t); t = t.Add(step) {
		points = append(points, point{t, quantity(stateAt(states, t))})
	}
	return points
}

// fit sets the range to the multiples of unit that enclose the series.
func (p *panel) fit(unit float64, series ...[]point) {
	p.low, p.high = math.Inf(1), math.Inf(-1)
	for _, points := range series {
		for _, q := range points {
			p.low, p.high = min(p.low, unit*math.Floor(q.value/unit)), max(p.high, unit*math.Ceil(q.value/unit))
		}
	}
}

func (p *panel) frame(title, subtitle string, unit float64, every time.Duration) {
	fmt.Fprintf(p.svg, `<text x="8" y="18" font-size="16" font-weight="bold">%s</text><text x="8" y="37">%s</text>`+"\n", title, subtitle)
	for v := p.low; v <= p.high; v += unit {
		fmt.Fprintf(p.svg, `<path d="M%d %.1fh%d" stroke="%s" opacity=".25"/><text x="%d" y="%.1f" text-anchor="end">%g</text>`+"\n",
			plotLeft, p.y(v), plotWidth, grey, plotLeft-5, p.y(v)+4, v)
	}
	for t := p.from.Add(every); t.Sub(p.from) < p.length; t = t.Add(every) {
		fmt.Fprintf(p.svg, `<text x="%.1f" y="%d" text-anchor="middle">%s</text>`+"\n", p.x(t), plotTop+plotHeight+16, t.Format("15:04"))
	}
}

func (p *panel) place(q point) string { return fmt.Sprintf("%.1f,%.1f ", p.x(q.time), p.y(q.value)) }

func (p *panel) line(points []point, s stroke) {
	p.svg.WriteString(`<polyline fill="none" stroke-linejoin="round" ` + string(s) + ` points="`)
	for _, q := range points {
		p.svg.WriteString(p.place(q))
	}
	p.svg.WriteString("\"/>\n")
}

func (p *panel) band(lower, upper []point) {
	p.svg.WriteString(`<polygon fill="` + blue + `" opacity=".22" points="`)
	for _, q := range lower {
		p.svg.WriteString(p.place(q))
	}
	for i := range upper {
		p.svg.WriteString(p.place(upper[len(upper)-1-i]))
	}
	p.svg.WriteString("\"/>\n")
}

func (p *panel) legend(keys ...key) {
	const letterWidth, y = 6, pictureHeight - 14
	x := plotLeft
	for _, k := range keys {
		fmt.Fprintf(p.svg, `<path d="M%d %dh15" %s/><text x="%d" y="%d">%s</text>`+"\n", x, y, k.stroke, x+20, y+4, k.name)
		x += 36 + letterWidth*len(k.name)
	}
}
