package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/checkup"
	"github.com/inkling-edge/inkling/agent/internal/live"
	"github.com/inkling-edge/inkling/agent/internal/plan"
	"github.com/inkling-edge/inkling/agent/internal/topic"
)

var statusCommand = command{
	name:    "status",
	summary: "Say how the running agent is doing, and what to change",
	example: "inkling status -c inkling.toml",
	setup: func(flags *flag.FlagSet) action {
		load := configFlag(flags)
		asJSON := flags.Bool("json", false, "print the findings and the agent's status message as JSON")
		return func(ctx context.Context, _ []string, std streams) error {
			cfg, err := load()
			if err != nil {
				return err
			}
			if err := broker.CheckCredentials(cfg.MQTT); err != nil {
				return usageError{err}
			}
			v := visit{Findings: []checkup.Finding{}}
			trouble := v.listen(ctx, cfg)
			if v.Status != nil {
				v.Findings = checkup.Of(cfg, v.Status, time.Now())
			}
			if *asJSON {
				err = json.NewEncoder(std.out).Encode(v)
			} else {
				err = v.print(std.out, cfg.Name)
			}
			if trouble != nil {
				return trouble
			}
			return err
		}
	},
}

// A visit is what the broker has retained of an agent.
type visit struct {
	Online   bool              `json:"online"`
	Findings []checkup.Finding `json:"findings"`
	Status   *live.Status      `json:"status"`
}

// listen returns an error unless the agent is online. It has a client id of its own and publishes nothing, so the agent notices nothing.
func (v *visit) listen(ctx context.Context, cfg *config.Config) error {
	const answerWithin, mostOthers = 4 * time.Second, 8
	ctx, stop := context.WithTimeout(ctx, answerWithin)
	defer stop()
	root, settings := topic.Of(cfg), cfg.MQTT
	settings.MaxPayload = 4 * plan.LargestMessage(cfg) // it may run an earlier, larger config
	var availability string
	var others []string
	filters := []string{root.Availability(), root.Status(), cfg.MQTT.Prefix + "/+/availability"}
	err := broker.Listen(ctx, settings, filters, slog.New(slog.DiscardHandler), func(m broker.Message) {
		var status live.Status
		switch {
		case m.Topic == root.Availability():
			availability = string(m.Payload)
		case m.Topic == root.Status() && json.Unmarshal(m.Payload, &status) == nil:
			v.Status = &status
		case string(m.Payload) == broker.Online && len(others) < mostOthers:
			others = append(others, strings.TrimSuffix(strings.TrimPrefix(m.Topic, cfg.MQTT.Prefix+"/"), "/availability"))
		}
		if availability != "" && v.Status != nil {
			stop()
		}
	})
	switch v.Online = availability == broker.Online; {
	case err != nil || v.Online:
		return err
	case availability != "":
		return fmt.Errorf("%s is offline; start it, or see why it stopped with journalctl -u inkling", cfg.Name)
	case others != nil:
		return fmt.Errorf("no agent named %q has been on this broker, but %q are online; set name in the config", cfg.Name, others)
	}
	return fmt.Errorf("no agent named %q has been on %s; start it, or see journalctl -u inkling (a broker that retains nothing, or its access rules, may hide it)", cfg.Name, cfg.MQTT.Broker)
}

func (v *visit) print(w io.Writer, name string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if v.Online {
		fmt.Fprintf(table, "%s is online.\n\n", name)
	} else if v.Status != nil {
		fmt.Fprintf(table, "%s is offline. This was its last status.\n\n", name)
	}
	for _, line := range checkup.Lines(v.Findings) {
		fmt.Fprintln(table, strings.Map(func(r rune) rune { // whoever can publish may have written it
			if r != '\t' && unicode.IsControl(r) {
				return '?'
			}
			return r
		}, line))
	}
	return table.Flush()
}
