package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/homeassistant"
	"github.com/inkling-edge/inkling/agent/internal/plan"
)

var checkCommand = command{
	name:    "check",
	summary: "Validate the config and print the memory plan, without touching the network",
	example: "inkling check -c inkling.toml",
	setup: func(flags *flag.FlagSet) action {
		load := configFlag(flags)
		asJSON := flags.Bool("json", false, "print the plan as JSON")
		return func(_ context.Context, _ []string, std streams) error {
			cfg, err := load()
			if err != nil {
				return err
			}
			return check(cfg, *asJSON, std)
		}
	},
}

func check(cfg *config.Config, asJSON bool, std streams) error {
	if err := usageErrors(cfg.RequireModels(), plan.Check(cfg)); err != nil {
		return err
	}
	// Only warnings: the config may be meant for replay, or for another machine.
	for _, err := range []error{cfg.RequireTopics(), broker.CheckCredentials(cfg.MQTT)} {
		if err != nil {
			fmt.Fprintf(std.err, "warning: inkling run would refuse this config here:\n%v\n", err)
		}
	}
	rejected, doubts := homeassistant.Check(cfg)
	if !cfg.HomeAssistant.Discovery {
		rejected, doubts = nil, errors.Join(rejected, doubts)
	}
	if doubts != nil {
		fmt.Fprintln(std.err, "warning:", doubts)
	}
	if asJSON { // whatever Home Assistant makes of it, since the service runs and is sized by this
		return errors.Join(json.NewEncoder(std.out).Encode(plan.For(cfg)), usageErrors(rejected))
	} else if rejected != nil {
		return usageError{rejected}
	}
	return printPlan(std.out, cfg)
}

func printPlan(w io.Writer, cfg *config.Config) error {
	p := plan.For(cfg)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(part string, bytes int64, note string) {
		fmt.Fprintf(table, "  %s\t%9s\t%s\n", part, plan.FormatBytes(bytes), note)
	}
	fmt.Fprint(table, "The config is valid. The most memory that the agent will use:\n\n")
	for _, m := range cfg.Models {
		row("model "+m.Name, p.Models[m.Name].Bytes, fmt.Sprintf("budget %d", m.Budget))
	}
	for _, m := range cfg.Monitors {
		row("monitor "+m.Name, p.Monitors[m.Name], "what is usual for its sensors")
	}
	row("sensors", p.SensorBytes, "for decoding payloads")
	if cfg.StateDir != "" {
		row("checkpoint", p.CheckpointBytes, "a copy of the state, for saving")
	}
	row("queues", p.QueueBytes, "full only in a flood or an outage")
	row("program", p.ProgramBytes, "the binary and Go's runtime")
	row("total", p.TotalBytes, "memory_limit is "+plan.FormatBytes(p.LimitBytes))
	return table.Flush()
}
