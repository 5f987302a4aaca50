package main

import (
	"flag"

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
