package history

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/sensors"
)

// checkSensors fails if a needed sensor is in no file, and notes the others that are not.
func (r *Reader) checkSensors() error {
	var faults []error
	found := false
	for i, spec := range r.decoder.Specs() {
		switch {
		case slices.ContainsFunc(r.inputs, func(in *input) bool { return in.has[i] }):
			found = true
		case r.options.Needed == nil:
			r.notes = append(r.notes, r.describeMissing(spec))
		case r.needs(i):
			faults = append(faults, errors.New(r.describeMissing(spec)))
		}
	}
	if !found && len(r.notes) > 0 {
		return errors.New(strings.Join(r.notes, "\n"))
	}
	return errors.Join(faults...)
}

func (r *Reader) needs(sensor int) bool {
	return sensor < len(r.options.Needed) && r.options.Needed[sensor]
}

func (r *Reader) describeMissing(spec sensors.Spec) string {
	var files, offers []string
	for _, in := range r.inputs {
		files, offers = append(files, in.name), append(offers, in.offers...)
	}
	start := fmt.Sprintf("sensor %s is not in %s", spec.Name, list(files, func(s string) string { return s }))
	if !slices.ContainsFunc(r.inputs, func(in *input) bool { return !in.captured }) {
		return start + ": JSON is taken for a capture from mosquitto_sub and read by topic, but the sensor has none"
	}
	column := cmp.Or(spec.Column, spec.Name)
	if spec.Attribute != "" && findName(offers, column) != nil {
		return fmt.Sprintf("%s: there is no column for its attribute %q; Home Assistant exports attributes only of climate and a few other entities", start, spec.Attribute)
	}
	if len(spec.Match) > 0 && (findName(offers, column) != nil || spec.Format == "influx" && slices.Contains(offers, spec.Field)) {
		return start + ": no row satisfies its match"
	}
	offers = slices.DeleteFunc(offers, func(name string) bool { return name == "" })
	start = fmt.Sprintf("%s: there is no column %q among %s", start, column, list(offers, strconv.Quote))
	if near := nearestName(offers, column); near != "" {
		return fmt.Sprintf("%s; did you mean column = %q?", start, near)
	}
	return fmt.Sprintf("%s; set column under [sensor.%s]", start, spec.Name)
}

// unheard names, once all is read, the wanted sensors that the files might have fed and did not.
func (r *Reader) unheard() (lines []string) {
	if slices.ContainsFunc(r.inputs, func(in *input) bool { return !in.ended }) {
		return nil
	}
	for i, spec := range r.decoder.Specs() {
		inTable := slices.ContainsFunc(r.inputs, func(in *input) bool { return !in.captured && in.has[i] })
		switch counts := r.decoder.Counts(i); {
		case r.options.Needed != nil && !r.needs(i):
		case inTable && counts.Readings+counts.Bad == 0 && !spec.Counter: // bad cells have their own warning, and a first total gives no reading
			lines = append(lines, fmt.Sprintf("sensor %s got no reading from %q: every value there is empty, unavailable, or ruled out by min, max or missing",
				spec.Name, cmp.Or(spec.Attribute, spec.Column, spec.Name)))
		case !inTable && r.heard != nil && spec.Topic != "" && !r.heard[i]:
			lines = append(lines, fmt.Sprintf("sensor %s got no reading from any message on %q", spec.Name, spec.Topic))
		}
	}
	return lines
}

// list joins the first of many names.
func list(names []string, format func(string) string) string {
	const most = 20
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, format(name))
	}
	if len(names) > most {
		shown = append(shown, "and more")
	}
	return cmp.Or(strings.Join(shown, ", "), "none")
}
