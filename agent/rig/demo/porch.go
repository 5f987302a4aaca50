package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

// The porch's cheap thermometer reads high in the sun. A good one is on loan beside it until loanEnds.
var loanEnds = start.Add(28 * day)

// porch is what the cheap thermometer would read without its noise.
func (h *house) porch() float64 { return 1.5 + 1.1*h.outdoor() + 8*math.Tanh(3*h.sun()) }

// A porchLog keeps the soft sensor's estimates from the time when it had no reference.
type porchLog struct{ estimates []prediction }

func (l *porchLog) take(payload []byte) error {
	var p prediction
	err := json.Unmarshal(payload, &p)
	// The run may end before the last day's estimates have all come.
	if p.Time.After(loanEnds) && !p.Time.After(start.Add(span-day)) {
		l.estimates = append(l.estimates, p)
	}
	return err
}

func (l *porchLog) conclude(out io.Writer, states []house) error {
	var sum tally
	for _, p := range l.estimates {
		h := stateAt(states, p.Time)
		sum.add(p, h.porch(), h.outdoor())
	}
	estimate, raw := sum.errors()
	fmt.Fprintf(out, "The porch thermometer is off by %.1f °C RMS. Corrected, it was off by %.2f °C after the reference left on day %d.\n",
		raw, estimate, loanEnds.Sub(start)/day+1)
	if estimate < raw {
		return nil
	}
	return errors.New("the soft sensor did not beat the porch thermometer")
}

func stateAt(states []house, t time.Time) *house { return &states[t.Sub(start)/step] }
