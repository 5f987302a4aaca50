package report

import (
	"math"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/agent"
)

const mostIncidents = 100 // that are listed and shaded

// writeMonitor lists a monitor's incidents, and shades each on a plot of the sensor at fault.
func (r *Report) writeMonitor(p page, index int, status agent.MonitorStatus) {
	m, log := r.cfg.Monitors[index], r.monitors[index].Latest
	var names []string
	for _, sensor := range m.Sensors {
		names = append(names, r.cfg.Sensors[sensor].Name)
	}
	p.printf("<h2>%s</h2>\n<p class=\"note\">Watches %s.</p>\n", m.Name, strings.Join(names, ", "))
	class := "good"
	if status.Alarms > 0 {
		class = "bad"
	} else if status.State != "ok" {
		class = "unsure"
	}
	p.printf("<p class=\"verdict %s\"><strong>Incidents: %s.</strong> At the end: %s.</p>\n", class, count(status.Alarms), status.Text)
	p.printf("<ol start=\"%d\">\n", status.Alarms-int64(len(log))+1)
	for _, in := range log {
		p.printf("<li>%s: %s</li>\n", in.When(p.zone), in.Text)
	}
	p.printf("</ol>\n")
	for _, sensor := range m.Sensors {
		c := readingsChart(withUnit(r.cfg.Sensors[sensor].Name, r.cfg.Sensors[sensor].Unit), r.watched[sensor].overview())
		for _, in := range log {
			if end := float64(in.End) / 1e9; in.Sensor == sensor {
				if in.Open {
					end = math.Inf(1)
				}
				c.shaded = append(c.shaded, [2]float64{float64(in.Start) / 1e9, end})
			}
		}
		if c.small = len(c.shaded) == 0; len(c.points) > 0 {
			p.chart(c)
		}
	}
}

func readingsChart(title string, points []span) chart {
	c := chart{title: title, points: points, lines: []line{{"mean", "actual", each(points, func(s span) float64 { return s.actual.average() })}}}
	if slices.ContainsFunc(points, func(s span) bool { return s.least < s.most }) {
		c.band, c.lower, c.upper = "lowest to highest", each(points, func(s span) float64 { return s.least }), each(points, func(s span) float64 { return s.most })
	}
	return c
}
