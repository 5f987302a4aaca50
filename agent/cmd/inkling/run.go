package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/live"
	"github.com/inkling-edge/inkling/agent/internal/plan"
)

var runCommand = command{
	name:    "run",
	summary: "Listen to the sensors, learn, and publish predictions",
	example: "inkling run -c inkling.toml",
	setup: func(flags *flag.FlagSet) action {
		load := configFlag(flags)
		return func(ctx context.Context, _ []string, std streams) error {
			cfg, err := load()
			if err != nil {
				return err
			}
			return run(ctx, cfg, std.err)
		}
	},
}

func run(ctx context.Context, cfg *config.Config, stderr io.Writer) error {
	if err := usageErrors(cfg.RequireModels(), cfg.RequireTopics(), plan.Check(cfg), broker.CheckCredentials(cfg.MQTT)); err != nil {
		return err
	}
	plan.For(cfg).Enforce()

	stops := []os.Signal{syscall.SIGTERM, os.Interrupt}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		stops = append(stops, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, stops...)
	defer stop()
	signal.Ignore(syscall.SIGPIPE) // losing the log's reader is no reason to lose the state
	return live.Run(ctx, cfg, thisBuild().version, agentLog(stderr))
}

// usageErrors reports all of a config's faults at once.
func usageErrors(faults ...error) error {
	if err := errors.Join(faults...); err != nil {
		return usageError{err}
	}
	return nil
}

func agentLog(stderr io.Writer) *slog.Logger {
	journal := os.Getenv("JOURNAL_STREAM") != "" // which stamps each line itself
	return slog.New(slog.NewTextHandler(stderr, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if journal && a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}}))
}
