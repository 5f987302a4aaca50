package config

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// modelReader checks a model's keys against each other and against the sensors.
type modelReader struct {
	table
	Model
	sensors []Sensor
}

func readModel(t table, sensors []Sensor) Model {
	t.allow(modelSection)
	if advice := levelAdvice(t.name()); advice != "" {
		t.failf("", "%s", advice)
	}
	r := modelReader{t, Model{
		Name:             t.name(),
		Calendar:         readCalendar(t),
		Every:            t.period("every", 0),
		MaxPending:       int(t.integer("max_pending", 256, 1, MaxPending)),
		Budget:           readBudget(t),
		Coverage:         readCoverage(t),
		AnomalyThreshold: t.numberIn("anomaly_threshold", 3, 1e-3, 1e9),
		Seed:             uint64(t.integer("seed", 1, 0, math.MaxInt64)),
		Curve:            t.flag("curve"),
		FillMissing:      t.flag("fill_missing"),
		Learners:         readLearners(t),
	}, sensors}
	horizon, ok := t.duration("horizon")
	if r.FillMissing = r.FillMissing || r.Curve && !t.has("fill_missing"); r.Curve && (ok || !t.has("horizon")) && !r.fitsCurve(horizon) {
		horizon, ok = 0, false
	}
	if horizon > 0 && r.onGrid("horizon", "a horizon", horizon) {
		r.Horizon = horizon
	}
	// A horizon that could not be read was still meant to make a forecast.
	forecast := r.Curve || horizon > 0 || !ok && t.has("horizon")
	r.readTarget()
	r.readInputs(forecast)
	return r.Model
}

// fitsCurve checks that a curve has a horizon, and not too many steps.
func (r *modelReader) fitsCurve(horizon time.Duration) bool {
	if horizon == 0 {
		r.failf("horizon", `a curve needs one, as in horizon = "24h" with every = "30m"`)
		return false
	}
	if r.Every == 0 || horizon/r.Every <= maxCurveSteps {
		return true
	}
	fitting := horizon
	for _, every := range []time.Duration{86400, 21600, 10800, 7200, 3600, 1800, 900, 600, 300, 120, 60, 30, 15, 10, 5, 2, 1} {
		if every *= time.Second; horizon%every == 0 && horizon/every <= maxCurveSteps {
			fitting = every
		}
	}
	r.failf("every", "a curve has at most %d steps, not %d; every = %q would fit, or shorten horizon", maxCurveSteps, horizon/r.Every, FormatDuration(fitting))
	return false
}

func (r *modelReader) readTarget() {
	r.Target = -1
	if !r.has("target") {
		r.failf("target", `missing; name the sensor to predict, as in target = "indoor"`)
	} else if name, ok := get[string](r.table, "target", `one sensor's name in quotes, as in target = "indoor"`); ok {
		r.Target = findSensor(r.table, r.sensors, "target", name)
	}
	switch {
	case r.Target < 0:
	case r.sensors[r.Target].Ahead:
		r.failf("target", "its readings are ahead, so they cannot be labels; name the sensor that measures what happens")
	case r.sensors[r.Target].Period > 0 && r.Curve:
		r.failf("curve", "is not for a target with a period; remove it to forecast one step")
	}
}

// findSensor returns the index of a sensor, or -1 after reporting that there is none.
func findSensor(t table, sensors []Sensor, key, name string) int {
	var names []string
	for _, s := range sensors {
		names = append(names, s.Name)
	}
	i := slices.Index(names, name)
	if i < 0 {
		advice := fmt.Sprintf("add a [%s] table", keyPath{"sensor", name})
		if len(names) > 0 {
			advice += ", or " + suggest(name, names)
		}
		t.failf(key, "there is no sensor %q; %s", name, advice)
	}
	return i
}

func (r *modelReader) readInputs(forecast bool) {
	faults := len(r.doc.faults)
	texts := r.texts("inputs", "outdoor")
	if len(texts) > maxInputs {
		r.failf("inputs", "there are %d, and a model takes at most %d", len(texts), maxInputs)
		return
	}
	for _, text := range texts {
		in, ok := r.parseInput(text)
		switch present := (Input{Sensor: r.Target}); {
		case !ok, in == present && forecast: // a forecast has the target's present value anyway
		case in == present:
			r.failf("inputs", `%q is the target, which a soft sensor must not see; remove it, lag it as in "%s@1h", or set a horizon to forecast it`, text, text)
		case slices.Contains(r.Inputs, in):
			r.failf("inputs", "%q is listed twice; remove one", text)
		default:
			r.Inputs = append(r.Inputs, in)
		}
	}
	present := func(in Input) bool { return !r.sensors[in.Sensor].Ahead }
	switch {
	case forecast || slices.ContainsFunc(r.Inputs, present) || len(r.doc.faults) > faults || r.values["inputs"] == unreadable:
	case len(texts) == 0 && len(r.list("calendar")) == 0:
		r.failf("inputs", `there is nothing to predict from; list other sensors, as in inputs = ["outdoor"], or forecast the target with every = "15m" and horizon = "1h"`)
	case !r.has("every"):
		r.failf("every", `missing; with only calendar inputs or readings ahead, no message starts a step, so add every = "15m" or similar`)
	}
}

// parseInput reads "sensor" or "sensor@lag".
func (r *modelReader) parseInput(text string) (in Input, ok bool) {
	name, ok := text, true
	if at := strings.LastIndexByte(text, '@'); at >= 0 && !slices.ContainsFunc(r.sensors, func(s Sensor) bool { return s.Name == text }) {
		var err error
		name = strings.TrimSpace(text[:at])
		if in.Lag, err = ParseDuration(text[at+1:]); err != nil {
			r.failf("inputs", "in %q, %v", text, err)
		}
		ok = err == nil && (in.Lag == 0 || r.onGrid("inputs", fmt.Sprintf("the lag in %q", text), in.Lag))
	}
	in.Sensor = findSensor(r.table, r.sensors, "inputs", name)
	return in, ok && in.Sensor >= 0
}

// onGrid checks that span is a whole number of steps, and not too many.
func (r *modelReader) onGrid(key, what string, span time.Duration) bool {
	switch every := r.Every; {
	case !r.has("every"):
		r.failf(key, "%s needs a regular step; add every = %q, or a duration that divides it", what, FormatDuration(span))
	case every == 0: // reported where it was read
	case span%every != 0:
		below := max(span.Truncate(every), every)
		r.failf(key, "%s must be a multiple of every (%q), such as %q or %q", what, FormatDuration(every), FormatDuration(below), FormatDuration(below+every))
	case span/every > maxSteps:
		r.failf(key, "%s may span at most %d steps, not %d; shorten it, or lengthen every", what, maxSteps, span/every)
	default:
		return true
	}
	return false
}

func readCalendar(t table) (calendar []string) {
	options := []string{"time_of_day", "weekend", "time_of_year"}
	for _, name := range t.texts("calendar", options[0]) {
		switch {
		case !slices.Contains(options, name):
			t.failf("calendar", "%q is not a calendar input; %s", name, suggest(name, options))
		case slices.Contains(calendar, name):
			t.failf("calendar", "%q is listed twice; remove one", name)
		default:
			calendar = append(calendar, name)
		}
	}
	return calendar
}

func readBudget(t table) int {
	const fallback = 128
	if n, _ := t.values["budget"].(int64); n > maxBudget {
		t.failf("budget", "%d is past the most, %d; memory grows with its square, so try %d, and inkling check will give the largest budget that fits memory_limit", n, maxBudget, fallback)
		return fallback
	}
	return int(t.integer("budget", fallback, 1, maxBudget))
}

func readCoverage(t table) float64 {
	const fallback = 0.9
	switch x := t.number("coverage", fallback); {
	case x > 0 && x < 1:
		return x
	case x >= 50 && x < 100:
		t.failf("coverage", "is a fraction, not a percentage; write %.6g", x/100)
	default:
		t.failf("coverage", "must lie between 0 and 1, both excluded; 0.9 means 9 readings in 10")
	}
	return fallback
}

func readLearners(model table) (learners []Learner) {
	for _, t := range model.array("learner", maxLearners, "a model") {
		t.allow(learnerSection)
		learners = append(learners, Learner{
			Bandwidth: t.numberIn("bandwidth", 1.4, 1e-6, 1e6),
			Ridge:     t.numberIn("ridge", 1, 1e-9, 1e9),
			Window:    int(t.integer("window", 0, 0, maxWindow)),
			Eviction:  t.choice("eviction", "leverage", "error"),
		})
	}
	return learners
}
