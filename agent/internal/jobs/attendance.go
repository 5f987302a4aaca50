package jobs

import (
	"math"
	"slices"

	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Reason says which input has no value, and why.
type Reason struct {
	Input   int // or -1 if none
	Lack    frames.Lack
	Filled  bool // the job goes on without it
	Useless bool // it could be filled in, but the job is then no better than its baseline
}

// Skips reports whether steps are skipped for r.
func (r Reason) Skips() bool { return r.Input >= 0 && !r.Filled }

// attendance counts the steps that a job makes and skips, and says when it starts or stops.
type attendance struct {
	out        Output
	inputs     []Input
	steps      int64
	skippedFor []int64 // by the input that had no value
	reason     Reason  // at the last step
	stepped    bool
}

func newAttendance(inputs []Input, out Output) attendance {
	return attendance{out: out, inputs: inputs, skippedFor: make([]int64, len(inputs)), reason: Reason{Input: -1}}
}

// attend counts a step that was made, perhaps with inputs filled in.
func (a *attendance) attend(f *frames.Frame) {
	a.steps++
	if i := slices.IndexFunc(f.Values, math.IsNaN); i >= 0 {
		a.set(Reason{Input: i, Lack: f.Lacks[i], Filled: true})
	} else {
		a.set(Reason{Input: -1})
	}
}

func (a *attendance) skip(r Reason) {
	a.skippedFor[r.Input]++
	a.set(r)
}

// Starve takes the job offline without a step.
func (a *attendance) Starve(input int) {
	if a.stepped && !a.reason.Skips() {
		a.set(Reason{Input: input, Lack: frames.TooOld})
	}
}

func (a *attendance) set(r Reason) {
	if !a.stepped || r.Skips() != a.reason.Skips() {
		a.out.Online(!r.Skips())
	}
	if r != a.reason && r.Input >= 0 {
		a.out.Lacks(r)
	}
	a.stepped, a.reason = true, r
}

func (a *attendance) status() Status {
	return Status{Steps: a.steps, Stepped: a.stepped, Reason: a.reason, SkippedFor: a.skippedFor}
}

func (a *attendance) code(c *state.Codec) {
	inputs := make([]state.Section, len(a.inputs))
	for i, in := range a.inputs {
		inputs[i] = state.Section{Name: in.Name, Version: 1, Code: func(c *state.Codec) { c.Int64(&a.skippedFor[i]) }}
	}
	c.Int64(&a.steps)
	c.Sections(inputs...)
}
