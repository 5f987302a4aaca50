package live

import (
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/homeassistant"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

const (
	birthSpread   = 2 * time.Second // so that not every device answers Home Assistant at once
	subscribeTime = 2 * time.Second // that Home Assistant is given to subscribe for new entities
)

// An announcer keeps Home Assistant's picture of the agent true.
type announcer struct {
	*homeassistant.Discovery
	root topic.Root
	log  *slog.Logger

	announceAlarm, repeatAlarm alarm
}

func newAnnouncer(cfg *config.Config, version string, log *slog.Logger) *announcer {
	return &announcer{Discovery: homeassistant.New(cfg, version), root: topic.Of(cfg), log: log}
}

func (a *announcer) announce(p *publisher) { p.retain(a.ConfigTopic, a.Config()) }

// handle reports whether the message was about discovery, and so is no sensor's.
func (a *announcer) handle(m broker.Message, p *publisher) bool {
	switch m.Topic {
	case a.BirthTopic:
		// A retained birth is old news, and every connection announces anyway.
		if !m.Retained && string(m.Payload) == broker.Online {
			a.announceAlarm.once(rand.N(birthSpread))
		}
	case a.ConfigTopic:
		// The broker remembers the last run's models, so no state folder is needed.
		if m.Retained {
			a.withdraw(m.Payload, p)
		}
	default:
		return false
	}
	return true
}

func (a *announcer) withdraw(retained []byte, p *publisher) {
	removal, models := a.Removal(retained)
	if removal == nil {
		return
	}
	a.log.Info("removing models from Home Assistant", "models", models)
	p.retain(a.ConfigTopic, removal)
	a.announce(p)
	for _, model := range models {
		p.retain(a.root.ModelAvailability(model), nil)
		if p.settings.Retain {
			p.retain(a.root.Prediction(model), nil)
		}
	}
}

func (a *announcer) attend(p *publisher) {
	if a.announceAlarm.rings() {
		a.announce(p)
		a.repeatAlarm.once(subscribeTime)
	}
	if a.repeatAlarm.rings() {
		p.repeatPredictions()
	}
}
