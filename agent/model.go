package agent

import (
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// A model is a pipeline that predicts.
type model struct {
	*pipeline
	layout *layout
	job    jobs.Model
}

func newModel(cfg *config.Config, index int, sink Sink, source Source) (*model, error) {
	l := newLayout(cfg, index)
	m, out := &model{layout: l}, newOutlet(l, index, sink)
	var err error
	switch {
	case l.Curve:
		m.job, err = jobs.NewCurve(l.job(), out)
	case l.forecast():
		m.job, err = jobs.NewForecast(l.job(), out)
	default:
		m.job, err = jobs.NewSoftSensor(l.job(), out)
	}
	framing, timing := l.frames(), l.timeline(source)
	framing.Sensors[0].Screen, _ = m.job.(frames.Screen)
	timing.Skewed = out.skewed
	m.pipeline = newPipeline(l.Name, identityOf(l), timing, framing, m.job)
	return m, err
}
