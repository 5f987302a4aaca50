package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/labels"
	"github.com/inkling-edge/inkling/ink/curve"
	"github.com/inkling-edge/inkling/ink/state"
)

// mostLate is how many steps a curve waits for a slow meter's next total.
const mostLate = 96

// A Curve forecasts every step up to its horizon. The furthest is also its prediction, by which it is judged.
// The first value of a frame is the target's present one.
type Curve struct {
	attendance
	*curve.Curve
	settings Settings
	zone     *calendar.Zone
	waiting  *labels.Queue[Result]
	judge    judge
	now      curve.Now
	last     float64 // the target's last value
	changes  uint64
	result   Result // kept here so that passing it on does not allocate
}

// curveInputs names the inputs ahead, and the others. A direction is two.
func (s *Settings) curveInputs() (ahead, present []string) {
	for _, in := range s.Inputs[1:] {
		if names := Columns([]Input{in}, nil, false); in.Ahead {
			ahead = append(ahead, names...)
		} else {
			present = append(present, names...)
		}
	}
	return ahead, present
}

func (s *Settings) curve() curve.Options {
	o := curve.Options{Every: time.Duration(s.Every), Steps: int(s.Horizon / s.Every), Committee: s.Committee}
	o.Ahead, o.Present = s.curveInputs()
	o.Late = min(s.Waiting-o.Steps, mostLate)
	return o
}

func (s *Settings) curveFootprint() (memory, saved int64) {
	const perStep = 176
	o := s.curve()
	f, _ := curve.Plan(o) // its constructor reports bad settings
	own := s.ownBytes() + int64(o.Steps+o.Late)*perStep + 8*int64((o.Steps+1)*len(o.Ahead))
	return f.Memory + own, f.State + own
}

// NewCurve returns a curve that has learnt nothing.
func NewCurve(s Settings, out Output) (c *Curve, err error) {
	o := s.curve()
	c = &Curve{
		attendance: newAttendance(s.Inputs, out), settings: s, zone: calendar.NewZone(s.Zone), judge: newJudge(&s),
		waiting: labels.NewQueue(o.Steps+o.Late, func(n int) []Result { return make([]Result, n) }),
	}
	c.now.Present = make([]float64, 0, len(o.Present))
	for range o.Ahead {
		c.now.Ahead = append(c.now.Ahead, make([]float64, o.Steps+1))
	}
	o.Local = c.zone.Local
	c.Curve, err = curve.New(o)
	return c, err
}

func (c *Curve) Step(f *frames.Frame) {
	lacking := slices.IndexFunc(f.Values, math.IsNaN)
	var forecast *curve.Forecast
	if lacking < 0 || c.settings.Committee.FillMissing {
		c.changes++
		forecast = c.Predict(c.gather(f))
	}
	if forecast == nil {
		c.skip(Reason{Input: lacking, Lack: f.Lacks[lacking]})
		return
	}
	if !math.IsNaN(f.Values[0]) {
		c.last = f.Values[0]
	}
	round(forecast, c.settings.Committee.Min, c.settings.Committee.Max)
	s, end := c.waiting.Add(f.Time), len(forecast.Values)-1
	s.Said = Result{
		Estimate:  Estimate{f.Time, forecast.Values[end], forecast.Lower[end], forecast.Upper[end], forecast.Novelty, forecast.Ready, missingIn(f.Values)},
		Baselines: c.judge.days.Guess(c.zone.Local(f.Time+c.settings.Horizon), c.last),
	}
	c.attend(f)
	c.out.Curved(forecast, &s.Said.Estimate)
	c.out.Predicted(&s.Said.Estimate)
}

// round keeps four digits of a forecast's range, so that its message is short. Bounds move outwards, within any limits.
func round(f *curve.Forecast, least, most *float64) {
	low, high := slices.Min(f.Values), slices.Max(f.Values)
	if f.Ready {
		low, high = slices.Min(f.Lower), slices.Max(f.Upper)
	}
	span := max(high-low, 1e-4*max(-low, high))
	if !(span > 1e-200) {
		return
	}
	// Dividing by a power of ten gives a number that prints short, where multiplying by its inverse need not.
	digits := 3 - int(math.Floor(math.Log10(span)))
	up, down := math.Pow10(max(digits, 0)), math.Pow10(max(-digits, 0))
	to := func(whole func(float64) float64, values []float64) {
		for i, x := range values {
			if x = whole(x*up/down)*down/up + 0; least != nil { // adding 0 clears the sign of −0
				x = max(x, *least)
			}
			if values[i] = x; most != nil {
				values[i] = min(x, *most)
			}
		}
	}
	to(math.Floor, f.Lower)
	to(math.Round, f.Values)
	to(math.Ceil, f.Upper)
}

// gather sorts a frame's values into what the curve takes.
func (c *Curve) gather(f *frames.Frame) *curve.Now {
	now, column := &c.now, 0
	now.Time, now.Target, now.Doubtful, now.Present = f.Time, f.Values[0], f.Doubtful, now.Present[:0]
	for i := 1; i < len(f.Values); i++ {
		in := c.settings.Inputs[i : i+1]
		if !in[0].Ahead {
			now.Present = appendColumns(now.Present, f.Values[i:i+1], in, false)
			continue
		}
		var room [2]float64
		var columns []float64
		for step := range f.Ahead[i] {
			columns = appendColumns(room[:0], f.Ahead[i][step:step+1], in, false)
			for j, value := range columns {
				now.Ahead[column+j][step] = value
			}
		}
		column += len(columns)
	}
	return now
}

func (c *Curve) Label(l frames.Label) {
	c.changes++
	resets, _ := c.Counts()
	glitch := !c.Learn(l.Time, l.Value) || l.Value != l.Actual
	nowResets, atoms := c.Counts()
	if nowResets > resets {
		c.judge.board = scoreboard{}
		c.out.Notice(noticeReset, 0)
	}
	r, s := &c.result, c.waiting.Claim(l.Time-c.settings.Horizon, 0)
	if *r = (Result{}); s != nil {
		*r = s.Said
		r.Actual, r.Atoms, r.Score = l.Actual, atoms, scoreOf(&r.Estimate, l.Actual)
	}
	if c.judge.conclude(r, l, c.zone.Local(l.Time), glitch, s != nil); s != nil {
		c.out.Scored(r)
	}
}

// scoreOf returns the error over the distance to the bound on that side. Where that bound sits on the value, the other stands in.
func scoreOf(e *Estimate, actual float64) float64 {
	miss, room := actual-e.Value, e.Upper-e.Value
	if miss < 0 {
		miss, room = -miss, e.Value-e.Lower
	}
	if !e.Ready || miss == 0 {
		return 0
	} else if room == 0 {
		return min(1+max(miss/(e.Upper-e.Lower), 1e-9), math.MaxFloat64)
	}
	return min(miss/room, math.MaxFloat64)
}

func (c *Curve) Pass(int64) {}

func (c *Curve) Skip() {}

func (c *Curve) Rewind(t int64) { c.waiting.Rewind(t) }

func (c *Curve) Restart() {
	c.waiting.Clear()
	c.Curve.Restart()
}

func (c *Curve) Changes() uint64 { return c.changes }

func (c *Curve) Status() Status {
	s := c.status()
	s.Summary = c.Summary()
	c.judge.report(&s)
	return s
}

func (c *Curve) Code(codec *state.Codec) {
	var edited bool
	codec.Sections(
		state.Section{Name: "columns", Version: 1, Code: func(codec *state.Codec) {
			if _, from := codeNames(codec, c.settings.columns()); from != nil && codec.Err() == nil {
				edited = true
				c.out.Notice(noticeInputs, 0)
			}
		}},
		state.Section{Name: "curve", Version: 1, Code: c.Curve.Code},
		state.Section{Name: "waiting", Version: 1, Code: func(codec *state.Codec) {
			codec.Float(&c.last)
			c.waiting.Code(codec, func(r *Result, codec *state.Codec) {
				if r.codeIssued(codec); edited {
					r.Missing = InputSet{}
				}
			})
		}},
		state.Section{Name: "steps", Version: 1, Code: c.attendance.code},
		state.Section{Name: "baselines", Version: 1, Code: func(codec *state.Codec) {
			c.judge.code(codec)
			codec.Int64(&c.judge.glitches)
		}},
		zoneSection(c.zone, true, c.out),
	)
}

func (r *Result) codeIssued(c *state.Codec) {
	c.Int64(&r.Time)
	c.Float(&r.Value, &r.Novelty)
	c.Optional(&r.Lower, &r.Upper)
	c.Bool(&r.Ready)
	c.Floats(r.Baselines[:])
	for i := range r.Missing {
		c.Uint64(&r.Missing[i])
	}
}
