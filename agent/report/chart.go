package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// grid is the extent of a plot's own coordinates, which are stretched to fit the screen.
const grid = 1000

const dateLayout = "2 Jan 2006 15:04"

// A chart is lines over time. Each slice has a value, or NaN, for each point.
type chart struct {
	title, note  string
	across       string // says what the points count, if they are not times
	small        bool
	points       []span
	lines        []line
	band         string // its name; a chart with a band also marks the points' anomalies
	lower, upper []float64
	include      []float64    // values that the axis must reach
	shaded       [][2]float64 // incidents, from one time to another
}

type line struct {
	name, class string
	values      []float64
}

func (p page) chart(c chart) {
	all := merged(c.points)
	x, y := valueAxis(all.first, all.last), valueAxis(c.extent())
	if c.across == "" {
		x = timeAxis(all.first, all.last, p.zone)
		c.across = time.Unix(int64(all.first), 0).In(p.zone).Format(dateLayout) + " to " + time.Unix(int64(all.last), 0).In(p.zone).Format(dateLayout+" MST")
	}
	p.printf("<figure>\n<figcaption><h3>%s</h3>", c.title)
	for _, l := range c.lines {
		p.printf(`<span class="key %s">%s</span>`, l.class, l.name)
	}
	if c.band != "" {
		p.printf(`<span class="key band">%s</span>`, c.band)
	}
	if c.band != "" && all.anomalies > 0 {
		p.printf(`<span class="key anomaly">anomaly</span>`)
	}
	if len(c.shaded) > 0 {
		p.printf(`<span class="key incident">alarm on</span>`)
	}
	height, widest := 220, 0
	if c.small {
		height = 120
	}
	for _, t := range y.ticks {
		widest = max(widest, len(t.label))
	}
	// Labels sit outside the stretched part, so that they keep their size on any screen.
	p.printf("</figcaption>\n<div class=\"plot\" style=\"margin-left:%dch\"><svg role=\"img\" aria-label=\"%s\" width=\"100%%\" height=\"%d\">\n",
		max(widest, 5)+1, c.title, height)
	p.ticks(x, y)
	p.printf("<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\">\n", grid, grid)
	for _, s := range c.shaded {
		const thinnest = 3
		p.printf("<rect class=\"incident\" x=\"%.0f\" width=\"%.0f\" height=\"%d\"/>\n", grid*x.share(s[0]), max(grid*(x.share(s[1])-x.share(s[0])), thinnest), grid)
	}
	p.marks(c, x, y)
	p.printf("</svg></svg></div>\n<p class=\"note\">%s. %s</p>\n</figure>\n", c.across, c.note)
}

// extent is the range of the lines. The band and the anomalies may widen it, but not so far as to flatten them.
func (c chart) extent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	reach := func(values []float64, least, most float64) {
		for _, v := range values {
			if finite(v) {
				low, high = min(low, max(v, least)), max(high, min(v, most))
			}
		}
	}
	reach(c.include, math.Inf(-1), math.Inf(1))
	for _, l := range c.lines {
		reach(l.values, math.Inf(-1), math.Inf(1))
	}
	if room := (high - low) / 2; c.band != "" && room > 0 {
		extras := slices.Concat(c.lower, c.upper)
		for _, s := range c.points {
			if s.anomalies > 0 {
				extras = append(extras, s.worst.actual)
			}
		}
		reach(extras, low-room, high+room)
	}
	return low, high
}

func (p page) ticks(x, y axis) {
	for _, t := range y.ticks {
		at := 100 * (1 - y.share(t.value))
		p.printf("<line x2=\"100%%\" y1=\"%.1f%%\" y2=\"%.1f%%\"/><text x=\"-6\" y=\"%.1f%%\" dy=\"4\" text-anchor=\"end\">%s</text>\n", at, at, at, t.label)
	}
	for _, t := range x.ticks {
		at := 100 * x.share(t.value)
		p.printf("<line x1=\"%.1f%%\" x2=\"%.1f%%\" y2=\"100%%\"/><text x=\"%.1f%%\" y=\"100%%\" dy=\"16\" text-anchor=\"middle\">%s</text>\n", at, at, at, t.label)
	}
}

// marks draws the band, the lines and the anomalies, one path for each.
func (p page) marks(c chart, x, y axis) {
	var path strings.Builder
	to := func(command string, t, value float64) {
		path.WriteString(command + strconv.Itoa(int(math.Round(grid*x.share(t)))) + "," + strconv.Itoa(int(math.Round(grid*(1-y.share(value))))))
	}
	trace := func(run []int, values []float64, command string) {
		for _, i := range run {
			to(command, c.points[i].time.mean, values[i])
			command = " "
		}
	}
	finish := func(class string) {
		if path.Len() > 0 {
			p.printf("<path class=\"%s\" d=\"%s\"/>\n", class, path.String())
		}
		path.Reset()
	}
	for _, run := range c.runs(c.lower) {
		trace(run, c.lower, "M")
		slices.Reverse(run)
		trace(run, c.upper, " ")
		path.WriteString("z")
	}
	finish("band")
	for _, l := range c.lines {
		for _, run := range c.runs(l.values) {
			trace(run, l.values, "M")
			path.WriteString("h0") // a lone point shows as a dot
		}
		finish(l.class)
	}
	for _, s := range c.points {
		if c.band != "" && s.anomalies > 0 {
			to("M", s.worst.time, s.worst.actual)
			path.WriteString("h0")
		}
	}
	finish("anomaly")
}

// runs splits the points into stretches to be joined up: a missing value or a long silence ends one.
func (c chart) runs(values []float64) (runs [][]int) {
	const silence = 8 // times the usual spacing
	gaps := make([]float64, len(values))
	for i := 1; i < len(gaps); i++ {
		gaps[i] = c.points[i].time.mean - c.points[i-1].time.mean
	}
	sorted := slices.Sorted(slices.Values(gaps))
	for i, v := range values {
		if !finite(v) {
			continue
		}
		if i == 0 || !finite(values[i-1]) || gaps[i] > silence*sorted[len(sorted)*3/4] {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], i)
	}
	return runs
}
