package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/plan"
	"github.com/inkling-edge/inkling/agent/internal/summary"
	"github.com/inkling-edge/inkling/agent/report"
	"github.com/inkling-edge/inkling/sensors/history"
)

var replayCommand = command{
	name:     "replay",
	summary:  "Run the models and monitors over recorded data, and print what they say and how they did",
	operands: "DATA...",
	example:  "inkling replay -c inkling.toml history.csv > predictions.jsonl",
	setup: func(flags *flag.FlagSet) action {
		r := &replay{load: configFlag(flags), files: dataFlags(flags)}
		flags.Func("label-delay", "deliver a soft sensor's labels `DURATION` late, such as 24h", func(text string) (err error) {
			r.labelDelay, err = config.ParseDuration(text)
			return err
		})
		flags.StringVar(&r.report, "report", "", "also write a page of plots to `FILE.html`")
		flags.BoolVar(&r.save, "save", false, "save the result to state_dir, so that run starts trained")
		return r.run
	},
}

type replay struct {
	load       func() (*config.Config, error)
	files      *history.Options
	labelDelay time.Duration
	report     string
	save       bool
}

func (r *replay) run(_ context.Context, paths []string, std streams) error {
	if len(paths) == 0 {
		return usageErrorf("name the recorded data, or - for standard input")
	}
	cfg, err := r.load()
	if err != nil {
		return err
	}
	if err := r.admit(cfg, std.err); err != nil {
		return usageError{err}
	}
	var folder *saver
	if r.save {
		if folder, err = openSaver(cfg); err != nil {
			return err
		}
		defer folder.close()
	}
	sink := &replaySink{out: bufio.NewWriterSize(std.out, 64<<10), summary: summary.New(cfg)}
	if r.report != "" {
		if err := checkReportPath(r.report); err != nil {
			return err
		}
		sink.page = report.New(cfg)
	}
	engine, err := agent.New(cfg, sink, agent.Recorded)
	if err != nil {
		return usageError{err}
	}
	engine.DelayLabels(r.labelDelay)
	end, err := r.feed(engine, cfg, paths, sink, std)
	if err := errors.Join(err, sink.out.Flush()); err != nil {
		return err
	}
	status := engine.Status(end)
	sink.summary.Write(std.err, status)
	if r.save {
		path, err := folder.save(engine)
		if err != nil {
			return err
		}
		fmt.Fprintln(std.err, "saved to", path)
	}
	if sink.page != nil {
		return writeReport(r.report, sink.page, status, std.err)
	}
	return nil
}

// admit lets a replay try a config that is too large for the device, within reason.
func (r *replay) admit(cfg *config.Config, stderr io.Writer) error {
	const mostBytes = 1 << 30
	if err := cfg.RequireModels(); err != nil {
		return err
	}
	err := plan.Check(cfg)
	if err != nil && !r.save && plan.For(cfg).TotalBytes <= mostBytes {
		fmt.Fprintln(stderr, "warning: inkling run would refuse this config:", err)
		return nil
	}
	return err
}

// feed drives the engine with every row of the files, and returns the last one's time.
func (r *replay) feed(engine *agent.Engine, cfg *config.Config, paths []string, sink *replaySink, std streams) (end int64, err error) {
	options := withConfig(*r.files, cfg, std.in)
	options.Needed = make([]bool, len(cfg.Sensors))
	for i := range options.Needed {
		options.Needed[i] = cfg.Uses(i)
	}
	for _, model := range cfg.Models {
		for _, input := range model.Inputs {
			if cfg.Sensors[input.Sensor].Ahead {
				options.ReadAhead, options.Horizon = true, max(options.Horizon, model.Horizon)
			}
		}
	}
	rows, err := history.Open(paths, engine.Decoder(), options)
	if err != nil {
		return 0, usageError{err}
	}
	defer rows.Close()
	engine.ReadAhead(rows.Upcoming)
	progress := newProgress(std.err, "replaying")
	progress.yieldTo(std.out)
	defer progress.clear()
	for row := 0; sink.err == nil; row++ {
		if row%256 == 0 {
			progress.show(rows.Progress())
		}
		now, readings, err := rows.Next()
		if err == io.EOF {
			break
		} else if err != nil {
			return 0, usageError{err}
		}
		if engine.Observe(now, readings); sink.page != nil {
			sink.page.Readings(readings)
		}
		end = now
	}
	engine.Finish()
	progress.clear()
	for _, warning := range rows.Warnings() {
		fmt.Fprintln(std.err, "warning:", warning)
	}
	return end, nil
}

// replaySink prints predictions, and passes all messages on to be added up.
type replaySink struct {
	out     *bufio.Writer
	line    []byte
	err     error
	summary *summary.Summary
	page    *report.Report // nil without --report
}

func (s *replaySink) Prediction(p *agent.Prediction) {
	s.print(p.AppendJSON(s.line[:0]))
	s.summary.Prediction(p)
}

func (s *replaySink) Curve(c *agent.Curve) {
	if s.print(c.AppendJSON(s.line[:0])); s.page != nil {
		s.page.Curve(c)
	}
}

func (s *replaySink) Alarm(a *agent.Alarm) {
	s.print(a.AppendJSON(s.line[:0]))
	if s.summary.Alarm(a); s.page != nil {
		s.page.Alarm(a)
	}
}

func (s *replaySink) print(line []byte) {
	s.line = append(line, '\n')
	_, s.err = s.out.Write(s.line)
}

func (s *replaySink) Outcome(o *agent.Outcome) {
	s.summary.Outcome(o)
	if s.page != nil {
		s.page.Outcome(o)
	}
}

func (s *replaySink) Availability(int, bool) {}

func (s *replaySink) Notice(n agent.Notice) { s.summary.Notice(n) }
