package agent

import (
	"time"

	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// An outlet gives one job's messages to the sink.
type outlet struct {
	sink      Sink
	name      string
	horizon   int64
	threshold float64 // the score of an anomaly

	// Kept here so that passing them to the sink does not allocate.
	prediction Prediction
	outcome    Outcome
}

func newOutlet(l *layout, index int, sink Sink) *outlet {
	text := newJSONText(l.Name, l.cfg.Sensors[l.Target].Unit)
	return &outlet{
		sink: sink, name: l.Name, horizon: int64(l.Horizon), threshold: l.AnomalyThreshold,
		prediction: Prediction{Model: index, text: text}, outcome: Outcome{Model: index, text: text},
	}
}

func (o *outlet) Predicted(e *jobs.Estimate) {
	p := &o.prediction
	p.Time, p.TargetTime, p.Novelty, p.Ready = e.Time, e.Time+o.horizon, e.Novelty, e.Ready
	p.Value, p.Lower, p.Upper = e.Value, e.Lower, e.Upper
	o.sink.Prediction(p)
}

func (o *outlet) Scored(r *jobs.Result) {
	m := &o.outcome
	m.TargetTime, m.Actual, m.Baseline, m.Glitch, m.Atoms = r.Time+o.horizon, r.Actual, r.Baseline, r.Glitch, r.Atoms
	m.Predicted, m.Lower, m.Upper, m.Ready = r.Value, r.Lower, r.Upper, r.Ready
	m.Score, m.Anomaly = r.Score, r.Score > o.threshold
	o.sink.Outcome(m)
}

func (o *outlet) Online(online bool) { o.sink.Availability(o.prediction.Model, online) }

func (o *outlet) Notice(text string, by time.Duration) { o.notify(Notice{Text: text, By: by}) }

func (o *outlet) notify(n Notice) {
	if sink, ok := o.sink.(NoticeSink); ok {
		n.Model = o.name
		sink.Notice(n)
	}
}
