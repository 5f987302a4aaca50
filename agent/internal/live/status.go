package live

import (
	"encoding/json"
	"runtime/debug"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/internal/host"
	"github.com/inkling-edge/inkling/sensors"
)

// Status is the message on the status topic.
type Status struct {
	Time   string `json:"time"`
	Uptime int64  `json:"uptime_seconds"`
	agent.Status
	NeverHeard  []string         `json:"never_heard"`
	Refused     []string         `json:"refused_topics"`
	Connections uint64           `json:"connections"`
	Memory      memoryStatus     `json:"memory"`
	Drops       dropStatus       `json:"drops"`
	Checkpoint  checkpointStatus `json:"checkpoint"`
}

type memoryStatus struct {
	Used    int64 `json:"used_bytes"`
	Planned int64 `json:"planned_bytes"`
	Limit   int64 `json:"limit_bytes"`
}

type dropStatus struct {
	Inbox    uint64 `json:"inbox"`
	Oversize uint64 `json:"oversize"`
	Outbox   uint64 `json:"outbox"`
}

func formatTime(nanoseconds int64) string {
	return time.Unix(0, nanoseconds).UTC().Format(time.RFC3339)
}

// introduce publishes all that is retained, since a broker that restarted may have forgotten it.
func (r *runner) introduce() {
	stats := r.client.Stats()
	r.reported.Connections = stats.Connections
	r.repeatRetained()
	r.publishStatus(stats)
	if stats.Connections == 1 {
		r.statusAlarm.repeat(statusEvery) // sensors have not had their chance until now
	}
}

func (r *runner) repeatRetained() {
	r.publisher.repeatRetained()
	if r.announcer != nil {
		r.announcer.announceSoon()
	}
}

// review logs what has gone wrong since the last one, and publishes the status.
func (r *runner) review() {
	stats := r.client.Stats()
	if n := stats.InboxDrops - r.reported.InboxDrops; n > 0 {
		r.log.Warn("messages came faster than they could be used; the oldest were dropped", "dropped", n)
	}
	unsent := stats.OutboxDrops - r.reported.OutboxDrops
	if unsent > 0 {
		r.log.Warn("messages could not be published; the oldest were dropped", "dropped", unsent)
	}
	r.reported.InboxDrops, r.reported.OutboxDrops = stats.InboxDrops, stats.OutboxDrops
	r.logBadPayloads()
	if !r.client.Connected() {
		return // a status would be stale before it was sent
	}
	if silent := r.neverHeard(); len(silent) > 0 && !r.warned {
		r.log.Warn("some sensors have not been heard from yet; if that lasts, check topic, field and the broker's access rules", "sensors", silent)
		r.warned = true
	}
	if unsent > 0 {
		r.repeatRetained() // it may have been among them
	}
	r.publishStatus(stats)
	debug.FreeOSMemory() // or the little garbage that there is would creep up to the collector's allowance
}

func (r *runner) logBadPayloads() {
	var names []string
	for i, s := range r.cfg.Sensors {
		if bad := r.engine.Decoder().Counts(i).Bad; bad > r.badPayloads[i] {
			names, r.badPayloads[i] = append(names, s.Name), bad
		}
	}
	if len(names) > 0 {
		r.log.Warn("some payloads could not be read; inkling watch shows why", "sensors", names)
	}
}

// neverHeard is the only sign that a broker's access rules are withholding a topic.
func (r *runner) neverHeard() []string {
	names := []string{}
	for i, s := range r.cfg.Sensors {
		if s.Topic != "" && r.engine.Decoder().Counts(i) == (sensors.Counts{}) {
			names = append(names, s.Name)
		}
	}
	return names
}

func (r *runner) publishStatus(stats broker.Stats) {
	now, elapsed := r.clock.read()
	payload, err := json.Marshal(Status{
		Time:        formatTime(now),
		Uptime:      elapsed / int64(time.Second),
		Status:      r.engine.Status(now),
		NeverHeard:  r.neverHeard(),
		Refused:     append([]string{}, stats.Refused...),
		Connections: stats.Connections,
		Memory:      memoryStatus{host.ResidentBytes(), r.plan.TotalBytes, r.plan.LimitBytes},
		Drops:       dropStatus{stats.InboxDrops, stats.Oversize, stats.OutboxDrops},
		Checkpoint:  r.keeper.status,
	})
	if err != nil {
		r.log.Error("cannot encode the status", "error", err)
		return
	}
	r.publisher.retain(r.root.Status(), payload)
}
