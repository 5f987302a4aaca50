package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/inkling-edge/inkling/agent"
)

func TestCurvesAreScoredAtEachDistance(t *testing.T) {
	r := filled(t, strings.Replace(oneModel, "horizon = '1m'", "horizon = '3m'\ncurve = true", 1), 0, nil)
	for step := range 500 {
		now, y := int64(step)*60e9, float64(step)
		r.Outcome(&agent.Outcome{TargetTime: now, Actual: y, Predicted: y})
		values := []float64{y + 1.1, y + 2.2, y + 3.3}
		r.Curve(&agent.Curve{Time: now, Values: values, Lower: values, Upper: values, Ready: true})
	}
	charts := r.curves[0].charts("W")
	errors := charts[len(charts)-1].lines
	assert.InDeltaSlice(t, []float64{1, 2, 3}, errors[0].values, 1e-9, "the last value")
	assert.InDeltaSlice(t, []float64{0.1, 0.2, 0.3}, errors[3].values, 1e-9, "the model")
	sample := charts[1]
	assert.Equal(t, sample.points[2].time.mean/60, sample.lines[0].values[2])
	assert.LessOrEqual(t, len(r.curves[0].samples), mostSamples)

	page := render(t, r, agent.Status{})
	assert.Equal(t, 3, strings.Count(page, "<h3>The curve of"))
	assert.Contains(t, page, "Minutes ahead")
}
