package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/labels"
	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/state"
)

// said is one step's prediction, and what went with it.
type said struct {
	committee.Prediction
	baselines baseline.Guesses
	missing   InputSet
	published bool
}

type step = labels.Step[said]

// A predictor is what a forecast and a soft sensor share: a committee, and its predictions that await labels.
type predictor struct {
	attendance
	settings  Settings
	zone      *calendar.Zone
	committee *committee.Committee
	waiting   *labels.Queue[said]
	judge     judge
	x         []float64

	eager     bool // the present value is published as a forecast until there is a better one
	unmatched int64
	changes   uint64
	result    Result // kept here so that passing it on does not allocate
}

func (s *Settings) columns() []string { return Columns(s.Inputs, s.Calendar, s.Committee.Forecast) }

// Footprint returns the most that a job which predicts takes in memory, and saves.
func (s *Settings) Footprint() (memory, saved int64) {
	if s.Curve {
		return s.curveFootprint()
	}
	const perStep = 96
	f, _ := committee.Plan(len(s.columns()), s.Committee) // its constructor reports bad settings
	own := s.ownBytes() + int64(s.Waiting)*(perStep+f.Prediction)
	return f.Memory + own, f.State + own
}

func (s *Settings) ownBytes() int64 {
	const perColumn = 96
	own := calendar.ZoneBytes + baseline.Bytes(s.Every)
	for _, name := range s.columns() {
		own += perColumn + 3*int64(len(name))
	}
	return own
}

func newPredictor(s Settings, out Output) (p *predictor, err error) {
	p = &predictor{
		attendance: newAttendance(s.Inputs, out), settings: s, zone: calendar.NewZone(s.Zone),
		judge: newJudge(&s), x: make([]float64, 0, len(s.columns())),
	}
	if p.committee, err = committee.New(cap(p.x), s.Committee); err != nil {
		return nil, err
	}
	p.waiting = labels.NewQueue(s.Waiting, func(n int) []said {
		places := make([]said, n)
		for i, prediction := range p.committee.Predictions(n) {
			places[i].Prediction = prediction
		}
		return places
	})
	return p, nil
}

// predict makes the step of a frame, or reports that it had to skip it.
func (p *predictor) predict(f *frames.Frame) (made bool) {
	lacking := slices.IndexFunc(f.Values, math.IsNaN)
	if lacking >= 0 && !p.canFill(f) {
		p.skip(Reason{Input: lacking, Lack: f.Lacks[lacking]})
		return false
	}
	p.changes++
	s := p.waiting.Add(f.Time)
	said, then := &s.Said, p.zone.Local(f.Time+p.settings.Horizon)
	p.x = appendColumns(p.x[:0], f.Values, p.settings.Inputs, p.settings.Committee.Forecast)
	p.x = calendar.Append(p.x, p.settings.Calendar, p.zone.Local(f.Time))
	p.committee.PredictAt(&said.Prediction, p.x, time.Unix(0, then).UTC().Hour())
	if s.Open, said.baselines, said.missing = !f.Doubtful, p.judge.days.Guess(then, said.Baseline), (InputSet{}); lacking >= 0 {
		said.missing = missingIn(f.Values)
	}
	if said.Useless { // it goes on learning, and may become of use again
		p.skip(Reason{Input: lacking, Lack: f.Lacks[lacking], Useless: true})
	} else {
		p.attend(f)
	}
	// A retained value is no label, so a target that is heard no other way would never get a forecast.
	p.eager = p.eager || f.Retained && p.settings.Committee.Forecast
	if said.published = !said.Useless && (p.eager || !math.IsNaN(said.Value)); said.published {
		p.result.Estimate = estimateOf(s)
		p.out.Predicted(&p.result.Estimate)
	}
	return true
}

// canFill reports whether a frame has something to go on.
func (p *predictor) canFill(f *frames.Frame) bool {
	switch {
	case !p.settings.Committee.FillMissing:
		return false
	case p.settings.Committee.Forecast:
		return !math.IsNaN(f.Values[0])
	}
	return len(p.settings.Calendar) > 0 || slices.ContainsFunc(f.Values, func(x float64) bool { return !math.IsNaN(x) })
}

func estimateOf(s *step) Estimate {
	p := &s.Said
	e := Estimate{Time: s.Time, Value: p.Value, Lower: p.Lower, Upper: p.Upper, Novelty: p.Novelty, Ready: p.Ready, Missing: p.missing}
	if math.IsNaN(e.Value) {
		e.Value = p.Baseline
	}
	return e
}

// conclude scores a step against the actual reading, learns its label, and publishes the result.
func (p *predictor) conclude(s *step, l frames.Label) {
	r := &p.result
	*r = score(s, l.Actual)
	glitch := p.learn(s, l.Value) || l.Value != l.Actual
	r.Atoms = p.committee.Size()
	if p.judge.conclude(r, l, p.zone.Local(s.Time+p.settings.Horizon), glitch, s.Said.published); s.Said.published {
		p.out.Scored(r)
	}
}

// score says how a prediction did. It changes nothing.
func score(s *step, actual float64) Result {
	return Result{Estimate: estimateOf(s), Actual: actual, Baselines: s.Said.baselines, Score: s.Said.Score(actual)}
}

func (p *predictor) learn(s *step, label float64) (glitch bool) {
	p.changes++
	resets, rollbacks := p.committee.Recoveries()
	p.committee.Learn(&s.Said.Prediction, label)
	if nowResets, nowRollbacks := p.committee.Recoveries(); nowResets > resets {
		p.judge.board = scoreboard{}
		p.out.Notice(noticeReset, 0)
	} else if nowRollbacks > rollbacks {
		p.out.Notice(noticeRollback, 0)
	}
	return s.Said.Glitch
}

func (p *predictor) Rewind(t int64) { p.waiting.Rewind(t) }

func (p *predictor) Changes() uint64 { return p.changes }

func (p *predictor) Status() Status {
	s := p.status()
	s.Summary, s.Unmatched = p.committee.Summary(), p.unmatched
	p.judge.report(&s)
	return s
}

// sections lists p's state. If it was saved with other inputs, it is loaded as it was and then inherited.
func (p *predictor) sections() []state.Section {
	var from []int
	saved := p.committee
	return []state.Section{
		{Name: "columns", Version: 1, Code: func(c *state.Codec) {
			var width int
			if width, from = codeNames(c, p.settings.columns()); from != nil && c.Err() == nil {
				var err error
				saved, err = committee.New(width, p.settings.Committee)
				c.Fail(err)
			}
		}},
		{Name: "committee", Version: 1, Code: func(c *state.Codec) {
			if saved.Code(c); from != nil && c.Err() == nil {
				p.committee, _ = saved.Inherit(from) // one of these inputs was built already
				p.out.Notice(noticeInputs, 0)
			}
		}},
		{Name: "waiting", Version: 2, Code: func(c *state.Codec) {
			p.waiting.Code(c, func(s *said, c *state.Codec) { s.code(c, saved, from) })
		}},
		{Name: "steps", Version: 1, Code: p.attendance.code},
		{Name: "labels", Version: 1, Code: func(c *state.Codec) { c.Int64(&p.unmatched, &p.judge.glitches) }},
		{Name: "baselines", Version: 1, Code: func(c *state.Codec) {
			p.judge.code(c)
			c.Bool(&p.eager)
		}},
		zoneSection(p.zone, len(p.settings.Calendar) > 0, p.out),
	}
}

func (s *said) code(c *state.Codec, saved *committee.Committee, from []int) {
	if from == nil {
		s.Code(c)
	} else {
		old := &saved.Predictions(1)[0]
		old.Code(c)
		s.Inherit(old, from)
	}
	if c.Version() == 1 {
		s.baselines, s.published = baseline.Guesses{s.Baseline, s.Baseline, s.Baseline}, !math.IsNaN(s.Value)
		return
	}
	c.Floats(s.baselines[:])
	c.Bool(&s.published)
	for i := range s.missing {
		if c.Uint64(&s.missing[i]); from != nil {
			s.missing[i] = 0
		}
	}
}
