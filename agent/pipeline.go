package agent

import (
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/agent/internal/timeline"
	"github.com/inkling-edge/inkling/ink/state"
)

// A pipeline is the stages of a model or a monitor, wired one way: readings ─► timeline ─► frames ─► job.
type pipeline struct {
	name     string
	identity identity
	timeline *timeline.Timeline
	frames   *frames.Framer
	job      jobs.Job
}

func newPipeline(name string, id identity, timing timeline.Settings, framing frames.Settings, job jobs.Job) *pipeline {
	framer := frames.New(framing, job)
	return &pipeline{name, id, timeline.New(timing, framer), framer, job}
}

// code saves or loads a pipeline. It fails with a changedError if the state is of other settings.
func (p *pipeline) code(c *state.Codec) {
	c.Sections(
		state.Section{Name: "identity", Version: 1, Code: p.identity.check},
		state.Section{Name: "timeline", Version: 1, Code: p.timeline.Code},
		state.Section{Name: "job", Version: 1, Code: p.job.Code},
		state.Section{Name: "frames", Version: 1, Code: p.frames.Code}, // after the job, which screens its values
	)
}
