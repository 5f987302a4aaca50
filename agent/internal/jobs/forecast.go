package jobs

import (
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Forecast predicts its target one horizon ahead. The first value of a frame is the target's present one.
type Forecast struct {
	predictor
	horizon int64
}

// NewForecast returns a forecast that has learnt nothing.
func NewForecast(s Settings, out Output) (*Forecast, error) {
	p, err := newPredictor(s, out)
	return &Forecast{p, s.Horizon}, err
}

// Screen keeps glitches out of the target's readings.
func (f *Forecast) Screen(reading float64) (input, label float64) { return f.committee.Screen(reading) }

func (f *Forecast) Step(frame *frames.Frame) { f.predict(frame) }

// Label learns from the forecast that was made for the label's time.
func (f *Forecast) Label(l frames.Label) {
	if s := f.waiting.Claim(l.Time-f.horizon, 0); s != nil {
		f.conclude(s, l.Value, l.Actual)
	}
}

func (f *Forecast) Pass(int64) {}

// Skip keeps the waiting forecasts: those for later times still get their labels.
func (f *Forecast) Skip() {}

func (f *Forecast) Restart() { f.waiting.Clear() }

func (f *Forecast) Code(c *state.Codec) { c.Sections(f.sections()...) }
