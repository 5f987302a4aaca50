package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"
)

// A prediction is the part of the agent's message that the demo shows.
type prediction struct {
	Time         time.Time
	TargetTime   time.Time `json:"target_time"`
	Value        float64
	Lower, Upper *float64
}

// A tally sums the errors of the forecast, and of guessing that nothing will change.
type tally struct {
	count, intervals, covered float64
	squares, baselineSquares  float64
}

func (t *tally) add(p prediction, last, actual float64) {
	t.count++
	t.squares += (actual - p.Value) * (actual - p.Value)
	t.baselineSquares += (actual - last) * (actual - last)
	if p.Lower != nil && p.Upper != nil {
		t.intervals++
		if *p.Lower <= actual && actual <= *p.Upper {
			t.covered++
		}
	}
}

func (t tally) errors() (forecast, baseline float64) {
	return math.Sqrt(t.squares / t.count), math.Sqrt(t.baselineSquares / t.count)
}

// A scoreboard judges predictions by the house's own record, and not by the agent's word.
type scoreboard struct {
	out             io.Writer
	indoor          map[int64]float64 // by Unix time
	waiting         []prediction
	nextRow         time.Time
	rowSpan         time.Duration
	row, secondHalf tally
}

func newScoreboard(out io.Writer) *scoreboard {
	fmt.Fprintln(out, "           one forecast (°C)                RMS error since the row above")
	fmt.Fprintln(out, "day  time  said  90% interval  happened     last value  forecast")
	return &scoreboard{out: out, indoor: map[int64]float64{}, nextRow: start.Add(10 * time.Hour), rowSpan: 7 * time.Hour}
}

// record notes the indoor temperature, and scores the predictions whose time has come.
func (s *scoreboard) record(now time.Time, indoor float64) {
	s.indoor[now.Unix()] = indoor
	for ; len(s.waiting) > 0 && !s.waiting[0].TargetTime.After(now); s.waiting = s.waiting[1:] {
		p := s.waiting[0]
		last, actual := s.indoor[p.Time.Unix()], s.indoor[p.TargetTime.Unix()]
		s.row.add(p, last, actual)
		if p.TargetTime.Sub(start) > span/2 {
			s.secondHalf.add(p, last, actual)
		}
		if !p.TargetTime.Before(s.nextRow) {
			s.printRow(p, actual)
		}
	}
}

func (s *scoreboard) printRow(p prediction, actual float64) {
	interval := "not yet"
	if p.Lower != nil && p.Upper != nil {
		interval = fmt.Sprintf("%.1f to %.1f", *p.Lower, *p.Upper)
	}
	forecast, baseline := s.row.errors()
	bar := strings.Repeat("#", int(min(10*forecast, 20)+0.5))
	fmt.Fprintf(s.out, "%3d  %s %4.1f  %-12s  %4.1f         %4.2f        %4.2f %s\n",
		p.TargetTime.Sub(start)/day+1, p.TargetTime.Format("15:04"), p.Value, interval, actual, baseline, forecast, bar)
	// Rows are close at first, when most is learnt, and never a whole number of days apart.
	s.nextRow, s.rowSpan, s.row = p.TargetTime.Add(s.rowSpan), min(s.rowSpan+8*time.Hour, 3*day+7*time.Hour), tally{}
}

func (s *scoreboard) conclude() error {
	forecast, baseline := s.secondHalf.errors()
	fmt.Fprintf(s.out, "\nOver the last %d days the forecast was off by %.2f °C RMS, and the last value by %.2f °C.\n", span/2/day, forecast, baseline)
	fmt.Fprintf(s.out, "The 90%% interval held %.0f%% of what happened.\n", 100*s.secondHalf.covered/s.secondHalf.intervals)
	if forecast < baseline {
		return nil
	}
	return errors.New("the forecast did not beat the last value")
}
