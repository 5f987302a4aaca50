package main

import (
	"flag"
	"io"
	"time"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors/history"
)

// dataFlags declares the flags that settle what a recorded file leaves open.
func dataFlags(flags *flag.FlagSet) *history.Options {
	var o history.Options
	flags.StringVar(&o.TimeFormat, "time-format", "", "read dates in this `FORMAT`: dmy, mdy or ymd; or numbers as s, ms, us, ns or excel")
	flags.StringVar(&o.TimeColumn, "time-column", "", "take times from the column with this `NAME`, or none")
	flags.StringVar(&o.Decimal, "decimal", "", "read numbers such as 1.234 with this decimal `MARK`: point or comma")
	return &o
}

// withConfig adds what the config says about recorded files. Rows without a time are the shortest step apart.
func withConfig(o history.Options, cfg *config.Config, stdin io.Reader) history.Options {
	o.Stdin, o.MaxPayload = stdin, cfg.MQTT.MaxPayload
	shorten := func(every time.Duration) {
		if every > 0 && (o.Step == 0 || every < o.Step) {
			o.Step = every
		}
	}
	for _, m := range cfg.Models {
		shorten(m.Every)
	}
	for _, m := range cfg.Monitors {
		shorten(m.Every)
	}
	return o
}
