package jobs

import (
	"fmt"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/ink/state"
)

// An Input is one value of a frame.
type Input struct {
	Name   string // under which its state is saved; it changes with the meaning of the numbers
	Period float64
	Ahead  bool
}

// An InputSet holds indices of a frame's values.
type InputSet [5]uint64

// Has reports whether input i is in s.
func (s *InputSet) Has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }

func (s *InputSet) add(i int) { s[i/64] |= 1 << (i % 64) }

// missingIn returns the inputs that have no value.
func missingIn(values []float64) (missing InputSet) {
	for i, value := range values {
		if math.IsNaN(value) {
			missing.add(i)
		}
	}
	return missing
}

// Columns names the numbers in a committee's vector. based says that the first input is a forecast's target.
func Columns(inputs []Input, calendarNames []string, based bool) (columns []string) {
	for i, in := range inputs {
		if in.Period == 0 || based && i == 0 {
			columns = append(columns, in.Name)
		}
		if in.Period > 0 {
			columns = append(columns, "sine of "+in.Name, "cosine of "+in.Name)
		}
	}
	for _, name := range calendarNames {
		for i := range calendar.Width([]string{name}) {
			columns = append(columns, fmt.Sprintf("calendar %s %d", name, i))
		}
	}
	return columns
}

// appendColumns appends the numbers that Columns names for a frame's values.
func appendColumns(dst, values []float64, inputs []Input, based bool) []float64 {
	for i, value := range values {
		period := inputs[i].Period
		if period == 0 || based && i == 0 {
			dst = append(dst, value)
		}
		if period > 0 {
			dst = calendar.AppendPhase(dst, math.Mod(value, period)/period)
		}
	}
	return dst
}

// codeNames saves names, or loads the saved ones. from gives each name's index among those, or is nil if they are the same.
func codeNames(c *state.Codec, names []string) (saved int, from []int) {
	const mostNames = 1 << 10
	was, n := names, len(names)
	if c.Count(&n, mostNames); c.Loading() {
		was = make([]string, n)
	}
	for i := range was {
		c.String(&was[i])
	}
	if slices.Equal(was, names) {
		return n, nil
	}
	for _, name := range names {
		from = append(from, slices.Index(was, name))
	}
	return n, from
}
