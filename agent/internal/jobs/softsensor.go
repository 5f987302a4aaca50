package jobs

import (
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/labels"
	"github.com/inkling-edge/inkling/ink/state"
)

// A SoftSensor estimates its target now, from other sensors. Its labels may come late, or not at all.
type SoftSensor struct {
	*predictor
	onGrid bool
	within int64 // how long after its step a label may be stamped
	picker labels.Picker
}

// NewSoftSensor returns a soft sensor that has learnt nothing.
func NewSoftSensor(s Settings, out Output) (*SoftSensor, error) {
	p, err := newPredictor(s, out)
	job := &SoftSensor{predictor: p, onGrid: s.Every > 0}
	if job.picker = labels.NewPicker(s.Every, job.deliver); !job.onGrid {
		job.within = s.LabelWithin
	}
	return job, err
}

// ExpectDelay makes room, up to most steps, for labels that are held back that long.
func (s *SoftSensor) ExpectDelay(delay int64, most int) { s.waiting.ExpectDelay(delay, most) }

func (s *SoftSensor) Step(f *frames.Frame) {
	if made := s.predict(f); s.onGrid {
		s.picker.Stepped(f.Time)
	} else if !made {
		s.waiting.Fence(f.Time)
	}
}

func (s *SoftSensor) Label(l frames.Label) {
	if s.onGrid {
		s.picker.Offer(l.Time, l.Arrived, l.Value, l.Late)
	} else {
		s.deliver(l.Time, l.Value)
	}
}

func (s *SoftSensor) deliver(at int64, value float64) {
	if step := s.waiting.Claim(at, s.within); step != nil {
		s.conclude(step, frames.Label{Value: value, Actual: value})
	} else {
		s.unmatched++
	}
}

func (s *SoftSensor) Pass(now int64) { s.picker.Pass(now) }

func (s *SoftSensor) Skip() { s.picker.Skip() }

func (s *SoftSensor) Restart() {
	s.picker.Restart()
	s.waiting.Clear()
}

func (s *SoftSensor) Code(c *state.Codec) {
	c.Sections(append(s.sections(), state.Section{Name: "candidates", Version: 1, Code: s.picker.Code})...)
}
