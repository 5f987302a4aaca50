package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/starter"
	"github.com/inkling-edge/inkling/sensors"
)

var initCommand = command{
	name:    "init",
	summary: "Listen to a broker, list the numeric fields seen and write a starter config",
	example: "inkling init --broker 192.168.1.10 --listen 2m -o inkling.toml",
	setup: func(flags *flag.FlagSet) action {
		var o initOptions
		flags.StringVar(&o.mqtt.Broker, "broker", "", "the broker's `URL`, or its host (required)")
		flags.StringVar(&o.mqtt.Username, "username", "", "log in with this `NAME`")
		flags.StringVar(&o.mqtt.Password, "password", "", "and this `TEXT`, which is written to the config")
		flags.StringVar(&o.mqtt.PasswordFile, "password-file", "", "or with the password in this `FILE`")
		flags.StringVar(&o.mqtt.CAFile, "ca-file", "", "trust the certificates in this `FILE`")
		flags.StringVar(&o.mqtt.CertFile, "cert-file", "", "show the client certificate in this `FILE`")
		flags.StringVar(&o.mqtt.KeyFile, "key-file", "", "whose key is in this `FILE`")
		flags.DurationVar(&o.listen, "listen", 30*time.Second, "listen for this `DURATION`, or until Ctrl-C")
		flags.Func("topic", "listen only under this `FILTER`; may be repeated (default #)", func(filter string) error {
			o.filters = append(o.filters, filter)
			return sensors.Spec{Topic: filter}.Validate()
		})
		flags.StringVar(&o.file.Path, "o", "inkling.toml", "write the config to this `FILE`; - is stdout")
		flags.BoolVar(&o.file.Replace, "force", false, "replace the file if it exists")
		return func(ctx context.Context, _ []string, std streams) error { return o.run(ctx, std) }
	},
}

type initOptions struct {
	mqtt    config.MQTT
	listen  time.Duration
	filters []string
	file    starter.File
}

func (o initOptions) toStdout() bool { return o.file.Path == "-" }

func (o initOptions) run(ctx context.Context, std streams) error {
	draft, settings, err := o.prepare()
	if err != nil {
		return usageError{err}
	}
	survey, err := o.survey(ctx, settings, std.err)
	if err != nil {
		return err
	}
	text, model, err := draft.Complete(survey)
	if err != nil {
		messages, _ := survey.Counts()
		return fmt.Errorf("%w in %d messages, so nothing was written; some sensors speak only every few minutes, so try --listen 10m, and check the broker's access rules", err, messages)
	}
	if o.toStdout() {
		if _, err := io.WriteString(std.out, text); err != nil {
			return err
		}
		return survey.List(std.err)
	}
	if err := o.file.Write(text); err != nil {
		return err
	}
	if err := survey.List(std.out); err != nil {
		return err
	}
	fmt.Fprintf(std.err, "\nWrote %s. Read it, then start the agent:\n  %s\nThe first predictions will come on %s/%s/%s/prediction\n",
		o.file.Path, o.file.StartCommand(), settings.Prefix, draft.Name, model)
	return nil
}

// prepare finds every fault in the flags before any time is spent listening.
func (o initOptions) prepare() (draft starter.Draft, settings config.MQTT, err error) {
	switch {
	case o.mqtt.Broker == "":
		return draft, settings, errors.New("name the broker, as in --broker 192.168.1.10")
	case o.listen <= 0:
		return draft, settings, errors.New("--listen must be above zero, as in --listen 2m")
	case !o.toStdout():
		if err := o.file.Check(); err != nil {
			return draft, settings, err
		}
	}
	if draft, settings, err = starter.NewDraft(o.mqtt, o.file); err != nil {
		return draft, settings, err
	}
	return draft, settings, broker.CheckCredentials(settings)
}

func (o initOptions) survey(ctx context.Context, settings config.MQTT, stderr io.Writer) (*starter.Survey, error) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, o.listen)
	defer cancel()
	if o.filters == nil {
		o.filters = []string{"#"}
	}
	fmt.Fprintf(stderr, "Listening to %s for %v. Press Ctrl-C to finish sooner.\n", settings.Broker, o.listen)
	log := slog.New(slog.NewTextHandler(stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	var survey starter.Survey
	var shown int64
	watched := isTerminal(stderr)
	err := broker.Listen(ctx, settings, o.filters, log, func(m broker.Message) {
		survey.Add(m.Topic, m.Payload, m.Arrival, m.Retained)
		if watched && m.Arrival-shown > int64(100*time.Millisecond) {
			messages, fields := survey.Counts()
			fmt.Fprintf(stderr, "\r\x1b[K%d messages, %d fields", messages, fields)
			shown = m.Arrival
		}
	})
	if watched {
		fmt.Fprint(stderr, "\r\x1b[K")
	}
	return &survey, err
}
