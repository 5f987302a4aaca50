package agent

import (
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/agent/internal/timeline"
	"github.com/inkling-edge/inkling/ink/state"
)

// A model is its stages, wired one way: readings ─► timeline ─► frames ─► job ─► outlet.
type model struct {
	*layout
	identity identity
	timeline *timeline.Timeline
	frames   *frames.Framer
	job      jobs.Job
}

func newModel(cfg *config.Config, index int, sink Sink, source Source) (*model, error) {
	l := newLayout(cfg, index)
	m, framing, out := &model{layout: l, identity: identityOf(l)}, l.frames(), newOutlet(l, index, sink)
	var err error
	switch {
	case l.Curve:
		m.job, err = jobs.NewCurve(l.job(), out)
	case l.forecast():
		m.job, err = jobs.NewForecast(l.job(), out)
	default:
		m.job, err = jobs.NewSoftSensor(l.job(), out)
	}
	framing.Sensors[0].Screen, _ = m.job.(frames.Screen)
	m.frames = frames.New(framing, m.job)
	timing := l.timeline(source)
	timing.Skewed = out.skewed
	m.timeline = timeline.New(timing, m.frames)
	return m, err
}

// code saves or loads a model. It fails with a changedError if the state is of other settings.
func (m *model) code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "identity", Version: 1, Code: m.identity.check},
		state.Section{Name: "timeline", Version: 1, Code: m.timeline.Code},
		state.Section{Name: "job", Version: 1, Code: m.job.Code},
		state.Section{Name: "frames", Version: 1, Code: m.frames.Code}, // after the job, which screens its values
	)
}
