package jobs

import (
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Forecast predicts its target one horizon ahead. The first value of a frame is the target's present one.
type Forecast struct{ *predictor }

// NewForecast returns a forecast that has learnt nothing.
func NewForecast(s Settings, out Output) (*Forecast, error) {
	p, err := newPredictor(s, out)
	return &Forecast{p}, err
}

// Screen keeps glitches out of the target's readings.
func (f *Forecast) Screen(reading float64) (input, label float64) { return f.committee.Screen(reading) }

// Stands reports whether to believe the last one after all.
func (f *Forecast) Stands(intervals float64) bool { return f.committee.Stands(intervals) }

func (f *Forecast) Step(frame *frames.Frame) { f.predict(frame) }

// Label learns from the forecast that was made for the label's time.
func (f *Forecast) Label(l frames.Label) {
	if s := f.waiting.Claim(l.Time-f.settings.Horizon, 0); s != nil {
		f.conclude(s, l)
	}
}

func (f *Forecast) Pass(int64) {}

// Skip keeps the waiting forecasts: those for later times still get their labels.
func (f *Forecast) Skip() {}

func (f *Forecast) Restart() { f.waiting.Clear() }

func (f *Forecast) Code(c *state.Codec) { c.Sections(f.sections()...) }
