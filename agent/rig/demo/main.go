// Demo runs the real agent against a simulated house, over an MQTT broker of its own,
// and shows the forecasts beside what then happened. This redraws the README's picture:
//
//	go run -C agent/rig ./demo -picture ../../docs/demo.svg
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const (
	day  = 24 * time.Hour
	span = 42 * day
	step = 15 * time.Minute // as in the config
	// lead is how far the house may run ahead of the agent, so that a slow computer drops nothing.
	lead        = 8 * time.Hour
	longestWait = 20 * time.Second
	topics      = "inkling/demo/"
	solarTopic  = "solar/curve"
	porchTopic  = "shade/prediction"
	alarmTopic  = "freezer/alarm"
)

var start = time.Date(2025, time.March, 1, 0, 0, 0, 0, time.UTC)

// A record is what happened in the house, and what the agent said of it.
type record struct {
	states []house
	solar  solarChart
	porch  porchLog
	alarms alarmLog
}

func main() {
	picture := flag.String("picture", "", "also draw the run in this SVG `file`")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	var r record
	err := r.run(ctx, os.Stdout, 15*time.Second)
	if err == nil && *picture != "" {
		err = os.WriteFile(*picture, r.picture(), 0o644)
	}
	if err != nil && ctx.Err() == nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

// run plays the whole demo, spread over about the given time.
func (r *record) run(ctx context.Context, out io.Writer, length time.Duration) error {
	dir, err := os.MkdirTemp("", "inkling-demo")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	broker, err := testbed.NewEmbedded(dir)
	if err != nil {
		return err
	}
	if err := broker.Start(); err != nil {
		return err
	}
	defer broker.Stop()
	client, err := testbed.Dial(broker.URL(), topics+"availability", topics+"indoor_in_3h/prediction", topics+solarTopic, topics+porchTopic, topics+alarmTopic)
	if err != nil {
		return err
	}
	defer client.Close()
	stopAgent, err := startAgent(dir, broker.URL())
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "A simulated house sends %d days of readings to %s.\n", span/day, broker.URL())
	fmt.Fprint(out, "Inkling, with configs/demo.toml, learns to forecast its living room 3 hours ahead\nand its solar power a day ahead, corrects a cheap thermometer on the porch,\nand watches its freezer.\n\n")
	err = r.play(ctx, client, out, length)
	if log := stopAgent(); err != nil {
		return fmt.Errorf("%w\nThe agent's log:\n%s", err, log)
	}
	return nil
}

var brokerLine = regexp.MustCompile(`(?m)^broker = .*`)

// startAgent returns a function that stops the agent and gives its log.
func startAgent(dir, brokerURL string) (stop func() string, err error) {
	root, err := testbed.Root()
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(root, "configs", "demo.toml"))
	if err != nil {
		return nil, err
	}
	if !brokerLine.Match(text) {
		return nil, errors.New("configs/demo.toml has no broker line to point at the demo's broker")
	}
	config := filepath.Join(dir, "demo.toml")
	if err := os.WriteFile(config, brokerLine.ReplaceAll(text, fmt.Appendf(nil, "broker = %q", brokerURL)), 0o600); err != nil {
		return nil, err
	}
	binary, err := testbed.Build()
	if err != nil {
		return nil, err
	}
	var log bytes.Buffer
	agent := exec.Command(binary, "run", "-c", config)
	agent.Stderr = &log
	return func() string {
		_ = agent.Process.Kill() // it has no state to save
		_ = agent.Wait()
		return log.String()
	}, agent.Start()
}

func (r *record) play(ctx context.Context, client *testbed.Client, out io.Writer, length time.Duration) error {
	// The first message is the agent's "online", which follows its subscriptions.
	if _, err := receive(ctx, client); err != nil {
		return err
	}
	states, board := live(span+2*day), newScoreboard(out)
	r.states, r.alarms.out = states, out
	began, answered := time.Now(), start
	for i := range states[:span/step+1] {
		h := &states[i]
		indoor := h.measure(h.air, 0.05)
		if err := speak(client, states[i:], indoor); err != nil {
			return err
		}
		for len(client.Messages) > 0 || h.now.Sub(answered) > lead {
			message, err := receive(ctx, client)
			if err != nil {
				return err
			}
			switch strings.TrimPrefix(message.Topic, topics) {
			case solarTopic:
				err = r.solar.take(message.Payload)
			case porchTopic:
				err = r.porch.take(message.Payload)
			case alarmTopic:
				err = r.alarms.take(message.Payload)
			default:
				var p prediction
				err = json.Unmarshal(message.Payload, &p)
				board.waiting, answered = append(board.waiting, p), p.Time
			}
			if err != nil {
				return fmt.Errorf("the agent said %q on %s", message.Payload, message.Topic)
			}
		}
		board.record(h.now, indoor)
		time.Sleep(time.Until(began.Add(length / (span / step) * time.Duration(i))))
	}
	return errors.Join(board.conclude(), r.porch.conclude(out, states), r.alarms.conclude(), r.solar.draw(out, states))
}

// speak publishes the readings of the first state. Every six hours a weather service looks at the rest, and errs more the further it looks.
func speak(client *testbed.Client, states []house, indoor float64) error {
	h := &states[0]
	say := func(topic, format string, args ...any) error {
		return client.Publish("house/"+topic, fmt.Sprintf(`{"time":%q,%s}`, h.now.Format(time.RFC3339), fmt.Sprintf(format, args...)))
	}
	var err error
	if h.now.Sub(start)%(6*time.Hour) == 0 {
		var entries []string
		for hours := range time.Duration(36) {
			then := &states[hours*time.Hour/step]
			clouds := min(max(h.measure(100-100*then.clearness(), 5+float64(hours)/2), 0), 100)
			entries = append(entries, fmt.Sprintf(`{"datetime":%q,"cloud_coverage":%.0f}`, then.now.Format(time.RFC3339), clouds))
		}
		err = say("forecast", `"forecast":[%s]`, strings.Join(entries, ","))
	}
	if !h.now.After(loanEnds) {
		err = errors.Join(err, say("reference", `"temperature":%g`, h.measure(h.outdoor(), 0.05)))
	}
	return errors.Join(err,
		say("porch", `"temperature":%g`, h.measure(h.porch(), 0.2)),
		say("weather", `"temperature":%g,"irradiance":%.0f`, h.measure(h.outdoor(), 0.1), 1000*h.sun()),
		say("roof", `"power":%.0f`, h.solar()),
		say("freezer", `"temperature":%g`, h.measure(h.freezer, 0.1)),
		say("boiler", `"power":%.0f`, 1000*h.boiler()),
		say("living_room", `"temperature":%g`, indoor))
}

func receive(ctx context.Context, client *testbed.Client) (testbed.Message, error) {
	select {
	case message := <-client.Messages:
		return message, nil
	case <-time.After(longestWait):
		return testbed.Message{}, errors.New("the agent fell silent")
	case <-ctx.Done():
		return testbed.Message{}, ctx.Err()
	}
}
