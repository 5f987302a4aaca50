package agent

import (
	"math"

	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
	"github.com/inkling-edge/inkling/ink/curve"
)

// An outlet gives one job's messages to the sink.
type outlet struct {
	notifier
	layout    *layout
	horizon   int64
	threshold float64 // the score of an anomaly

	// Kept here so that passing them to the sink does not allocate.
	prediction Prediction
	outcome    Outcome
	curve      Curve
}

func newOutlet(l *layout, index int, sink Sink) *outlet {
	text := newJSONText(l.Name, l.cfg.Sensors[l.Target].Unit)
	text.period = l.cfg.Sensors[l.Target].Period
	for i := range l.inputs {
		text.addInput(l.sensorName(i))
	}
	return &outlet{
		notifier: notifier{sink, l.cfg, l.Name}, layout: l, horizon: int64(l.Horizon), threshold: l.AnomalyThreshold,
		prediction: Prediction{Model: index, text: text}, outcome: Outcome{Model: index, text: text},
		curve: Curve{Model: index, Every: l.Every, EnergyToday: math.NaN(), EnergyTomorrow: math.NaN(), text: text, power: l.cfg.Sensors[l.Target].Kilowatts() > 0},
	}
}

func (o *outlet) Predicted(e *jobs.Estimate) {
	p := &o.prediction
	p.Time, p.TargetTime, p.Novelty, p.Ready = e.Time, e.Time+o.horizon, e.Novelty, e.Ready
	p.Value, p.Lower, p.Upper = e.Value, e.Lower, e.Upper
	p.missing = e.Missing
	o.sink.Prediction(p)
}

func (o *outlet) Curved(f *curve.Forecast, e *jobs.Estimate) {
	sink, ok := o.sink.(CurveSink)
	if !ok {
		return
	}
	c := &o.curve
	c.Time, c.Values, c.Lower, c.Upper, c.Ready, c.missing = e.Time, f.Values, f.Lower, f.Upper, f.Ready, e.Missing
	if target := &o.layout.cfg.Sensors[o.layout.Target]; c.power {
		lag := 0.5
		if target.Mean || target.Counter {
			lag = 1
		}
		c.setEnergy(o.layout.cfg.Timezone, target.Kilowatts(), lag)
	}
	sink.Curve(c)
}

func (o *outlet) Scored(r *jobs.Result) {
	m := &o.outcome
	m.TargetTime, m.Actual, m.Glitch, m.Atoms = r.Time+o.horizon, r.Actual, r.Glitch, r.Atoms
	m.Predicted, m.Lower, m.Upper, m.Ready = r.Value, r.Lower, r.Upper, r.Ready
	m.Baseline, m.Yesterday, m.Typical, m.Daily, m.missing = r.Baselines[0], r.Baselines[1], r.Baselines[2], true, r.Missing
	m.Score, m.Anomaly = r.Score, r.Score > o.threshold
	o.sink.Outcome(m)
}

func (o *outlet) Online(online bool) { o.sink.Availability(o.prediction.Model, online) }

func (o *outlet) Lacks(r jobs.Reason) {
	sensor := &o.layout.cfg.Sensors[o.layout.inputs[r.Input].Sensor]
	if sensor.Counter && r.Lack == frames.NeverHeard {
		r.Lack = frames.NoHistory // its first total gives no reading
	}
	o.notify(Notice{Text: adviceOn(r), Sensor: sensor.Name, Routine: r.Lack == frames.NoHistory && !r.Useless || r.Lack == frames.Ended})
}
