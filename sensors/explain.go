package sensors

import (
	"errors"
	"fmt"
)

// A noNews is an ordinary reason for giving no reading, which is not counted as bad.
type noNews struct{ error }

var (
	errAbsent        error = noNews{errors.New("the message does not have its field")}
	errNoMatch       error = noNews{errors.New("the message does not satisfy its match")}
	errFirstTotal    error = noNews{errors.New("a counter needs a second total to give a rate")}
	errRetainedTotal error = noNews{errors.New("the total is retained, so its age is unknown")}
	errRepeatedTotal error = noNews{errors.New("the total came too soon after the last one to give a rate")}
	errCounterReset  error = noNews{errors.New("the total fell, so the counter was reset")}
	errCounterClock  error = noNews{errors.New("the clock jumped between two totals")}

	errNotNumber  = errors.New("the value is neither a number nor a word in its map")
	errOtherUnit  = errors.New("the value has another unit than before")
	errNeedsField = errors.New("the payload is a JSON object or array; set field to pick one value")
	errNotScalar  = errors.New("its field is an object or array; lengthen the path to pick one value")
	errNotJSON    = errors.New(`the payload is not a JSON object or array; remove field, or set format to "influx" or "form"`)
	errBadTime    = errors.New("the time is unreadable, or leaves open whether the day or the month comes first")
	errNotSenML   = errors.New("the payload is not a SenML pack of a version that is understood")
	errNotInflux  = errors.New("a line is not Influx line protocol")
	errNotForm    = errors.New("the payload is not a form such as a=1&b=2")
	errTooMany    = fmt.Errorf("the message has more than %d readings", MaxBatch)
)

func isFault(err error) bool {
	_, ordinary := err.(noNews)
	return err != nil && !ordinary
}

// note keeps the most telling reason: a fault, then anything but a failed match.
func (s *sensor) note(reason error) {
	if !isFault(s.silence) && (s.silence == nil || reason != errNoMatch) {
		s.silence = reason
	}
}

// Explain says what went wrong with the last message, a line for each sensor.
// If no sensor got a reading, it gives the ordinary reasons as well.
func (d *Decoder) Explain() []string {
	var heard, gave bool
	for i := range d.sensors {
		heard, gave = heard || d.sensors[i].heard, gave || d.sensors[i].gave
	}
	if !heard {
		return []string{"no sensor has this topic"}
	}
	var lines []string
	for i := range d.sensors {
		s := &d.sensors[i]
		switch {
		case s.silence == nil || gave && !isFault(s.silence):
		case s.silence == errAbsent:
			lines = append(lines, fmt.Sprintf("%s: the message has no field %q", s.Name, s.Field))
		default:
			lines = append(lines, fmt.Sprintf("%s: %v", s.Name, s.silence))
		}
	}
	return lines
}
