package jobs

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/labels"
	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/state"
)

type step = labels.Step[committee.Prediction]

// A predictor is what a forecast and a soft sensor share: a committee, and its predictions that await labels.
type predictor struct {
	attendance
	calendar  []string
	zone      *calendar.Zone
	committee *committee.Committee
	waiting   *labels.Queue[committee.Prediction]
	x         []float64

	unmatched, glitches int64
	changes             uint64
	result              Result // kept here so that passing it on does not allocate
}

// width is the length of the committee's vector.
func (s *Settings) width() int { return len(s.Inputs) + calendar.Width(s.Calendar) }

// Footprint returns the most that a forecast or a soft sensor takes in memory, and saves.
func (s *Settings) Footprint() (memory, saved int64) {
	const perStep, perInput = 16, 64
	f, _ := committee.Plan(s.width(), s.Committee) // its constructor reports bad settings
	own := calendar.ZoneBytes + int64(s.Waiting)*(perStep+f.Prediction) + perInput*int64(s.width())
	for _, name := range s.Inputs {
		own += int64(len(name))
	}
	return f.Memory + own, f.State + own
}

func newPredictor(s Settings, out Output) (predictor, error) {
	c, err := committee.New(s.width(), s.Committee)
	if err != nil {
		return predictor{}, err
	}
	return predictor{
		attendance: newAttendance(s.Inputs, out), calendar: s.Calendar, zone: calendar.NewZone(s.Zone),
		committee: c, waiting: labels.NewQueue(s.Waiting, c.Predictions), x: make([]float64, 0, s.width()),
	}, nil
}

// predict makes the step of a frame, or reports that it had to skip it.
func (p *predictor) predict(f *frames.Frame) (made bool) {
	if p.note(slices.IndexFunc(f.Values, math.IsNaN)); p.lacking >= 0 {
		return false
	}
	p.changes++
	s := p.waiting.Add(f.Time)
	p.x = calendar.Append(append(p.x[:0], f.Values...), p.calendar, p.zone.Local(f.Time))
	if p.committee.Predict(&s.Said, p.x); !math.IsNaN(s.Said.Value) { // or there has been no label yet
		p.result.Estimate = estimateOf(s)
		p.out.Predicted(&p.result.Estimate)
	}
	return true
}

func estimateOf(s *step) Estimate {
	p := &s.Said
	return Estimate{Time: s.Time, Value: p.Value, Lower: p.Value - p.HalfWidth, Upper: p.Value + p.HalfWidth, Novelty: p.Novelty, Ready: p.Ready}
}

// conclude scores a step against the actual reading, learns its label, and publishes the result.
func (p *predictor) conclude(s *step, label, actual float64) {
	p.result = score(s, actual)
	p.result.Glitch, p.result.Atoms = p.learn(s, label, actual), p.committee.Size()
	if !math.IsNaN(s.Said.Value) {
		p.out.Scored(&p.result)
	}
}

// score says how a prediction did. It changes nothing.
func score(s *step, actual float64) Result {
	return Result{Estimate: estimateOf(s), Actual: actual, Baseline: s.Said.Baseline, Score: s.Said.Score(actual)}
}

func (p *predictor) learn(s *step, label, actual float64) (glitch bool) {
	p.changes++
	resets, rollbacks := p.committee.Recoveries()
	glitch = !p.committee.Learn(&s.Said, label) || label != actual
	if nowResets, nowRollbacks := p.committee.Recoveries(); nowResets > resets {
		p.out.Notice(noticeReset, 0)
	} else if nowRollbacks > rollbacks {
		p.out.Notice(noticeRollback, 0)
	}
	// At first a label may be held back only because there is no scale yet to judge it by.
	if glitch = glitch && s.Said.Ready; glitch {
		p.glitches++
	}
	return glitch
}

func (p *predictor) Rewind(t int64) { p.waiting.Rewind(t) }

func (p *predictor) Changes() uint64 { return p.changes }

func (p *predictor) Status() Status {
	s := p.status()
	s.Summary, s.Unmatched, s.Glitches = p.committee.Summary(), p.unmatched, p.glitches
	return s
}

func (p *predictor) sections() []state.Section {
	return []state.Section{
		{Name: "committee", Version: 1, Code: p.committee.Code},
		{Name: "waiting", Version: 1, Code: func(c *state.Codec) { p.waiting.Code(c, (*committee.Prediction).Code) }},
		{Name: "steps", Version: 1, Code: p.attendance.code},
		{Name: "labels", Version: 1, Code: func(c *state.Codec) { c.Int64(&p.unmatched, &p.glitches) }},
		{Name: "zone", Version: 1, Code: func(c *state.Codec) {
			p.zone.Code(c)
			if ahead, foreign := p.zone.Foreign(); foreign && c.Loading() && len(p.calendar) > 0 {
				p.out.Notice(noticeZone, ahead)
			}
		}},
	}
}
