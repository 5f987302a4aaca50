// Package jobs is a model's last stage: frames and labels go in, and messages come out.
// Each kind of job has a file. None knows of time's troubles.
package jobs

import (
	"time"

	"github.com/inkling-edge/inkling/agent/internal/baseline"
	"github.com/inkling-edge/inkling/agent/internal/calendar"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/ink/committee"
	"github.com/inkling-edge/inkling/ink/curve"
	"github.com/inkling-edge/inkling/ink/state"
)

// A Job is what is done with the frames.
type Job interface {
	frames.Listener
	Code(*state.Codec)
	Changes() uint64 // grows whenever there is something new to save
}

// A Model is a job that predicts.
type Model interface {
	Job
	Status() Status
}

// An Output takes a job's messages. The pointers are valid during the call only.
type Output interface {
	Predicted(*Estimate)
	Curved(*curve.Forecast, *Estimate) // with the estimate of its furthest step
	Scored(*Result)
	// Online is called at the first step, and when the job starts or stops skipping steps.
	Online(bool)
	Lacks(Reason) // is called when an input starts to lack its value
	Noticer
}

// A Noticer takes what a person should be told.
type Noticer interface {
	Notice(text string, by time.Duration)
}

const (
	noticeReset    = "the model starts afresh: its target has settled at a new level, or its first readings were wild"
	noticeRollback = "a sensor's fault has passed, and the model is back as it was before it"
	noticeInputs   = "the model's inputs have changed; it keeps what it had learnt, so far as that still applies"
	noticeZone     = "it learnt in another time zone, and keeps to that zone's clock; set timezone to it, or train afresh"
)

// An Estimate is one step's answer.
type Estimate struct {
	Time                int64
	Value, Lower, Upper float64
	Novelty             float64
	Ready               bool
	Missing             InputSet // that were filled in
}

// A Result sets a label beside its estimate.
type Result struct {
	Estimate
	Actual, Score float64
	Baselines     baseline.Guesses
	Glitch        bool
	Atoms         int
}

// Settings describe a job that predicts.
type Settings struct {
	Every, Horizon int64
	Curve          bool
	Inputs         []Input // in the order of a frame's values
	Calendar       []string
	Zone           *time.Location
	Waiting        int   // steps that can await their labels
	LabelWithin    int64 // of its step, off the grid
	Committee      committee.Options
}

// Status is what a job has to report. Its counts span restarts.
type Status struct {
	committee.Summary
	Steps, Unmatched, Glitches int64
	Stepped                    bool             // since this process began
	Baselines                  baseline.Guesses // their errors
	Reason                     Reason           // at the last step
	SkippedFor                 []int64          // by input
}

// zoneSection saves or loads a zone, and tells of a foreign one if the job depends on it.
func zoneSection(zone *calendar.Zone, matters bool, out Noticer) state.Section {
	return state.Section{Name: "zone", Version: 1, Code: func(c *state.Codec) {
		zone.Code(c)
		if ahead, foreign := zone.Foreign(); foreign && c.Loading() && matters {
			out.Notice(noticeZone, ahead)
		}
	}}
}
