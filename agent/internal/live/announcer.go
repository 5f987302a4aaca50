package live

import (
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/homeassistant"
)

const (
	readbackTime = 300 * time.Millisecond // for the last run's discovery message to come, before it is replaced
	birthSpread  = time.Second            // so that not every device answers Home Assistant at once
	// Home Assistant gets this long to act on a discovery message. While it is busy
	// with one it skips most of the next, and has not subscribed for new entities.
	settleTime = 1500 * time.Millisecond
)

// An announcer keeps Home Assistant's picture of the agent true.
type announcer struct {
	*homeassistant.Discovery
	log *slog.Logger

	announceAlarm, repeatAlarm alarm
}

func newAnnouncer(cfg *config.Config, version string, log *slog.Logger) *announcer {
	if rejected, _ := homeassistant.Check(cfg); rejected != nil {
		log.Warn("a device class is left out, so that Home Assistant takes the entity", "error", rejected)
	}
	return &announcer{Discovery: homeassistant.New(cfg, version), log: log}
}

func (a *announcer) announceSoon() {
	if a.announceAlarm == (alarm{}) {
		a.announceAlarm.once(readbackTime)
	}
}

// handle reports whether the message was about discovery, and so is no sensor's.
func (a *announcer) handle(m broker.Message, p *publisher) bool {
	switch m.Topic {
	case a.BirthTopic:
		// A retained birth is old news, and every connection announces anyway.
		if !m.Retained && string(m.Payload) == broker.Online {
			delay := rand.N(birthSpread)
			a.announceAlarm.once(delay)
			a.repeatAlarm.once(delay + settleTime)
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
	removal, names, topics := a.Removal(retained)
	if removal == nil {
		return
	}
	a.log.Info("removing entities from Home Assistant", "entities", names)
	p.retain(a.ConfigTopic, removal)
	a.announceAlarm.once(settleTime)
	for _, stale := range topics {
		p.retain(stale, nil)
	}
}

func (a *announcer) attend(p *publisher) {
	if a.announceAlarm.rings() {
		p.retain(a.ConfigTopic, a.Config())
	}
	if a.repeatAlarm.rings() {
		p.repeatPredictions()
	}
}
