package live

import (
	"context"
	"log/slog"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

// A publisher is the engine's sink. It allocates nothing for a prediction, a curve or an outcome.
type publisher struct {
	working  context.Context // the sink's methods take none
	settings config.MQTT
	client   *broker.Client
	log      *slog.Logger
	outlets  []outlet // by model
	alarms   []alarmOutlet
	scratch  []byte
}

// An alarmOutlet is one monitor's topic, and its latest message.
type alarmOutlet struct {
	name        string
	topic, last []byte
}

// An outlet is one model's topics, and what may have to be said again on them.
type outlet struct {
	prediction, outcome, curve []byte
	availability               string

	lastPrediction, lastCurve []byte
	offline                   bool
}

func newPublisher(working context.Context, cfg *config.Config, client *broker.Client, log *slog.Logger) *publisher {
	p := &publisher{working: working, settings: cfg.MQTT, client: client, log: log}
	root := topic.Of(cfg)
	for _, m := range cfg.Models {
		p.outlets = append(p.outlets, outlet{
			prediction:   []byte(root.Prediction(m.Name)),
			outcome:      []byte(root.Outcome(m.Name)),
			curve:        []byte(root.Curve(m.Name)),
			availability: root.ModelAvailability(m.Name),
		})
	}
	for _, m := range cfg.Monitors {
		p.alarms = append(p.alarms, alarmOutlet{name: m.Name, topic: []byte(root.Alarm(m.Name))})
	}
	return p
}

func (p *publisher) Prediction(prediction *agent.Prediction) {
	o := &p.outlets[prediction.Model]
	o.lastPrediction = prediction.AppendJSON(o.lastPrediction[:0])
	p.sendPrediction(o)
}

func (p *publisher) Curve(curve *agent.Curve) {
	o := &p.outlets[curve.Model]
	o.lastCurve = curve.AppendJSON(o.lastCurve[:0])
	p.sendCurve(o)
}

// Alarm sends nothing while there is no connection: each new one is told the state as it then is.
func (p *publisher) Alarm(alarm *agent.Alarm) {
	o := &p.alarms[alarm.Monitor]
	if o.last = alarm.AppendJSON(o.last[:0]); p.client.Connected() {
		p.sendAlarm(o)
	}
	level := slog.LevelInfo
	if alarm.Sensor >= 0 {
		level = slog.LevelWarn
	}
	p.log.Log(p.working, level, "a monitor's state is now "+alarm.State, "monitor", o.name, "text", alarm.Text())
}

// Outcome is never retained: an event that is replayed would raise its alarm twice.
func (p *publisher) Outcome(outcome *agent.Outcome) {
	p.scratch = outcome.AppendJSON(p.scratch[:0])
	p.client.Publish(p.working, p.outlets[outcome.Model].outcome, p.scratch, p.settings.QoS, false)
}

func (p *publisher) Availability(model int, online bool) {
	if o := &p.outlets[model]; o.offline == online {
		o.offline = !online
		p.sendAvailability(o)
	}
}

func (p *publisher) Notice(n agent.Notice) {
	details := []any{"model", n.Model}
	if n.Sensor != "" {
		details = append(details, "sensor", n.Sensor)
	}
	if n.By != 0 {
		details = append(details, "ahead_by", n.By)
	}
	if n.Routine {
		p.log.Info(n.Text, details...)
	} else {
		p.log.Warn(n.Text, details...)
	}
}

func (p *publisher) sendPrediction(o *outlet) {
	p.client.Publish(p.working, o.prediction, o.lastPrediction, p.settings.QoS, p.settings.Retain)
}

func (p *publisher) sendCurve(o *outlet) {
	if o.lastCurve != nil {
		p.client.Publish(p.working, o.curve, o.lastCurve, p.settings.QoS, true)
	}
}

func (p *publisher) sendAlarm(o *alarmOutlet) {
	if o.last != nil {
		p.client.Publish(p.working, o.topic, o.last, 1, true)
	}
}

func (p *publisher) sendAvailability(o *outlet) {
	if o.offline {
		p.retain(o.availability, []byte(broker.Offline))
	} else {
		p.retain(o.availability, []byte(broker.Online))
	}
}

func (p *publisher) repeatRetained() {
	for i := range p.outlets {
		p.sendAvailability(&p.outlets[i])
		p.sendCurve(&p.outlets[i])
	}
	for i := range p.alarms {
		p.sendAlarm(&p.alarms[i])
	}
}

func (p *publisher) repeatPredictions() {
	for i := range p.outlets {
		if o := &p.outlets[i]; o.lastPrediction != nil {
			p.sendPrediction(o)
		}
	}
}

// retain leaves a message with the broker. An empty payload takes it away.
func (p *publisher) retain(name string, payload []byte) {
	p.client.Publish(p.working, []byte(name), payload, 1, true)
}
