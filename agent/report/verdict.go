package report

import (
	"fmt"
	"math"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/baseline"
)

const (
	enoughToJudge = 50   // outcomes in the second half
	clearGain     = 0.9  // of the best baseline's error
	noGain        = 0.97 // of the target's own deviation
)

// A verdict says in plain words whether a model is worth deploying.
type verdict struct {
	class            string // good, unsure or bad
	headline, reason string
}

func judge(m config.Model, status agent.ModelStatus, h *history) verdict {
	if h.total == 0 {
		reason := "No prediction could be compared with a reading."
		if status.Waiting != "" {
			reason = fmt.Sprintf("No prediction could be compared with a reading: %s.", status.Waiting)
		}
		return verdict{"unsure", "There is nothing to judge.", reason}
	}
	if status.Hint != "" {
		return verdict{"unsure", "This data cannot show whether it is worth deploying.", status.Hint + "."}
	}
	late := h.secondHalf()
	if late.covered.count < enoughToJudge {
		return verdict{"unsure", "Too early to tell whether it is worth deploying.",
			"Too few predictions could be compared with a reading. Replay a longer history."}
	}
	if late.actual.deviation() == 0 {
		return verdict{"unsure", "This data cannot show whether it is worth deploying.", "The target never changed in the second half of the replay."}
	}
	v := compare(m, late)
	// Readings that sit on a limit, as at night, cannot miss, so an excess is no fault.
	if got := late.covered.average(); m.Coverage-got > coverageTolerance(m.Coverage, late.covered.count) {
		v.reason += fmt.Sprintf(" Treat its intervals with care: they held %s of the readings, not the %s asked for.", percent(got), exactPercent(m.Coverage))
	}
	return v
}

func compare(m config.Model, late span) verdict {
	const opening = "In the second half of the replay, its error was "
	best := late.best()
	rival := "that of repeating the last reading."
	if best > 0 {
		rival = "that of " + baseline.Names[best] + ", the best simple guess."
	}
	switch ratio := late.model.rms() / late.baselines[best].rms(); {
	case !(ratio < 1):
		v := verdict{"bad", "Not worth deploying as it stands.", opening + "no lower than " + rival}
		if m.Horizon == 0 {
			v.reason += " It may still serve where readings of the target come late or not at all: replay with --label-delay to see."
		}
		return v
	case late.model.rms() > noGain*late.actual.deviation():
		return verdict{"bad", "Not worth deploying as it stands.", opening + "about that of always guessing the target's average, or more. Try other inputs."}
	case ratio > clearGain:
		return verdict{"unsure", "Barely worth deploying.", opening + "only " + percent(1-ratio) + " lower than " + rival}
	default:
		return verdict{"good", "Worth deploying.", opening + percent(1-ratio) + " lower than " + rival}
	}
}

// coverageTolerance allows for chance, and for a few points that nobody would mind.
func coverageTolerance(target float64, n int64) float64 {
	return 0.03 + 3*math.Sqrt(target*(1-target)/float64(n))
}
