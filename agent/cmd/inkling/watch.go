package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors"
	"github.com/inkling-edge/inkling/sensors/history"
)

var watchCommand = command{
	name:     "watch",
	summary:  "Print each reading as it is decoded, from the broker or from recorded files",
	operands: "[DATA...]",
	example:  "inkling watch -c inkling.toml history.csv",
	setup: func(flags *flag.FlagSet) action {
		load, options := configFlag(flags), dataFlags(flags)
		return func(ctx context.Context, files []string, std streams) error {
			cfg, err := load()
			if err != nil {
				return err
			}
			w, err := newWatcher(cfg, std)
			if err != nil {
				return usageError{err}
			}
			if len(files) == 0 {
				return w.watchBroker(ctx)
			}
			return w.watchFiles(files, *options)
		}
	},
}

// A watcher prints readings on stdout, and on stderr why there were none.
type watcher struct {
	cfg     *config.Config
	decoder *sensors.Decoder
	std     streams
	out     *bufio.Writer
	names   [][]byte // as JSON strings
	line    []byte
}

func newWatcher(cfg *config.Config, std streams) (*watcher, error) {
	if len(cfg.Sensors) == 0 {
		return nil, errors.New("the config has no [sensor.NAME] table, so there is nothing to watch")
	}
	decoder, err := sensors.NewDecoder(cfg.Specs(), cfg.Timezone)
	w := &watcher{cfg: cfg, decoder: decoder, std: std, out: bufio.NewWriter(std.out)}
	for _, s := range cfg.Sensors {
		name, _ := json.Marshal(s.Name) // a string always encodes
		w.names = append(w.names, name)
	}
	return w, err
}

func (w *watcher) print(readings []sensors.Reading) error {
	for _, r := range readings {
		line := append(w.line[:0], `{"time":"`...)
		line = time.Unix(0, r.Time).UTC().AppendFormat(line, time.RFC3339Nano)
		line = append(append(append(line, `","sensor":`...), w.names[r.Sensor]...), `,"value":`...)
		switch size := math.Abs(r.Value); {
		case math.IsNaN(size):
			line = append(line, "null"...)
		case size >= 1e21 || size < 1e-6:
			line = strconv.AppendFloat(line, r.Value, 'g', -1, 64)
		default:
			line = strconv.AppendFloat(line, r.Value, 'f', -1, 64)
		}
		w.line = append(line, "}\n"...)
		if _, err := w.out.Write(w.line); err != nil {
			return err
		}
	}
	return nil
}

func (w *watcher) summarise() {
	for i, s := range w.cfg.Sensors {
		c := w.decoder.Counts(i)
		fmt.Fprintf(w.std.err, "%s: readings %d, unavailable %d, bad %d\n", s.Name, c.Readings, c.Unavailable, c.Bad)
	}
}

func (w *watcher) watchBroker(ctx context.Context) error {
	var filters []string
	for _, s := range w.cfg.Sensors {
		if s.Topic != "" {
			filters = append(filters, s.Topic)
		} else {
			fmt.Fprintf(w.std.err, "%s: it has no topic, so only a recorded file can feed it\n", s.Name)
		}
	}
	if len(filters) == 0 {
		return usageErrorf("no sensor has a topic to listen to; add one, or name a recorded file")
	}
	if err := broker.CheckCredentials(w.cfg.MQTT); err != nil {
		return usageError{err}
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := broker.Watch(ctx, w.cfg.MQTT, broker.Options{Filters: filters, Polls: w.cfg.Polls}, slog.New(slog.NewTextHandler(w.std.err, nil)), func(m broker.Message) {
		if w.print(w.decoder.Decode(m.Topic, m.Payload, m.Arrival, m.Retained)) != nil || w.out.Flush() != nil {
			stop()
		}
		for _, reason := range w.decoder.Explain() {
			fmt.Fprintf(w.std.err, "%q: %s; the payload was %.120q\n", m.Topic, reason, m.Payload)
		}
	})
	if err != nil {
		return err
	}
	w.summarise()
	return w.out.Flush() // repeats the fault that stopped it, if any
}

func (w *watcher) watchFiles(files []string, options history.Options) error {
	options = withConfig(options, w.cfg, w.std.in)
	options.Explain = w.explainer()
	reader, err := history.Open(files, w.decoder, options)
	if err != nil {
		return usageError{err}
	}
	defer reader.Close()
	err = w.printAll(reader, slices.Contains(files, "-"))
	for _, warning := range reader.Warnings() {
		fmt.Fprintln(w.std.err, warning)
	}
	if err == nil {
		w.summarise()
	}
	return err
}

// printAll flushes each row if the input may be a live pipe.
func (w *watcher) printAll(reader *history.Reader, eager bool) error {
	for {
		_, readings, readErr := reader.Next()
		err := w.print(readings)
		if err == nil && (eager || readErr != nil) {
			err = w.out.Flush()
		}
		if err != nil || readErr == io.EOF {
			return err
		} else if readErr != nil {
			return usageError{readErr}
		}
	}
}

// explainer gives each reason only so often, since a capture can be long. The reasons are few for each sensor.
func (w *watcher) explainer() func(file string, line int, topic, reason string) {
	const most = 10
	given := map[string]int{}
	return func(file string, line int, topic, reason string) {
		if given[reason] == most {
			return
		}
		more := ""
		if given[reason]++; given[reason] == most {
			more = " (no more of these are shown)"
		}
		fmt.Fprintf(w.std.err, "%s:%d: %q: %s%s\n", file, line, topic, reason, more)
	}
}
