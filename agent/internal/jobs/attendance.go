package jobs

import "github.com/inkling-edge/inkling/ink/state"

// attendance counts the steps that a job makes and skips, and says when it starts or stops.
type attendance struct {
	out        Output
	inputs     []string
	steps      int64
	skippedFor []int64 // by the input that had no value
	lacking    int     // that input at the last step, or -1
	stepped    bool
}

func newAttendance(inputs []string, out Output) attendance {
	return attendance{out: out, inputs: inputs, skippedFor: make([]int64, len(inputs)), lacking: -1}
}

// note counts a step: made if lacking is -1, and otherwise skipped for want of that input.
func (a *attendance) note(lacking int) {
	if lacking < 0 {
		a.steps++
	} else {
		a.skippedFor[lacking]++
	}
	a.set(lacking)
}

// Starve takes the job offline without a step.
func (a *attendance) Starve(input int) {
	if a.stepped && a.lacking < 0 {
		a.set(input)
	}
}

func (a *attendance) set(lacking int) {
	changed := !a.stepped || (lacking < 0) != (a.lacking < 0)
	if a.stepped, a.lacking = true, lacking; changed {
		a.out.Online(lacking < 0)
	}
}

func (a *attendance) status() Status {
	return Status{Steps: a.steps, Stepped: a.stepped, Lacking: a.lacking, SkippedFor: a.skippedFor}
}

func (a *attendance) code(c *state.Codec) {
	inputs := make([]state.Section, len(a.inputs))
	for i, name := range a.inputs {
		inputs[i] = state.Section{Name: name, Version: 1, Code: func(c *state.Codec) { c.Int64(&a.skippedFor[i]) }}
	}
	c.Int64(&a.steps)
	c.Sections(inputs...)
}
