package agent

import (
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// A NoticeSink is a Sink that also takes what a person should be told.
type NoticeSink interface {
	Sink
	Notice(Notice)
}

// A Notice is something that happened to a model or a monitor, for a log.
type Notice struct {
	Model   string
	Text    string        // one of a fixed set of sentences
	Sensor  string        // that it concerns, if any
	By      time.Duration // how far a clock is ahead, if it concerns one
	Routine bool          // nothing needs doing
}

// A notifier passes one pipeline's notices to a sink that takes them.
type notifier struct {
	sink  Sink
	cfg   *config.Config
	owner string
}

func (n *notifier) Notice(text string, by time.Duration) { n.notify(Notice{Text: text, By: by}) }

func (n *notifier) skewed(sensor int, by time.Duration) {
	n.notify(Notice{Text: noticeSkew, Sensor: n.cfg.Sensors[sensor].Name, By: by})
}

func (n *notifier) notify(notice Notice) {
	if sink, ok := n.sink.(NoticeSink); ok {
		notice.Model = n.owner
		sink.Notice(notice)
	}
}

const noticeSkew = "a sensor's stamps are steadily off the time of their arrival; check its clock and time zone (it may ignore summer time), or remove its time_field"

// adviceOn says what follows from an input's having no value, and names the cure.
func adviceOn(r jobs.Reason) string {
	switch {
	case r.Lack == frames.Ended:
		return "the recording of this sensor ends before the horizon"
	case r.Useless:
		return "steps are skipped: without this sensor the model is no better than its baseline; mend the sensor"
	case r.Filled && r.Lack == frames.NotCovered:
		return "a sensor's readings do not cover the horizon, so the model goes on without them there, with a wider interval"
	case r.Filled:
		return "a sensor has no value, so the model goes on without it, with a wider interval"
	case r.Lack == frames.NeverHeard:
		return "steps are skipped until this sensor is heard from; if that lasts, check its topic and field"
	case r.Lack == frames.Unavailable:
		return "steps are skipped while this sensor is unavailable; fill_missing = true lets a model go on without an input"
	case r.Lack == frames.NotCovered:
		return "steps are skipped because this sensor's readings do not reach the horizon; publish them more often, or set fill_missing = true"
	case r.Lack == frames.NoHistory:
		return "steps are skipped until this sensor has enough history"
	}
	return `steps are skipped because this sensor is silent; if it reports only changes, set max_age = "never" for it, and if it can fail, fill_missing = true for the model`
}
