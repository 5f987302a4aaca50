package monitor

import (
	"slices"

	"github.com/inkling-edge/inkling/ink/internal/scale"
	"github.com/inkling-edge/inkling/ink/state"
)

const (
	habitual   = 4        // incidents, each within apart of the last, that are accepted as a new habit
	apart      = 3 * day  // and for so long must former habits fit again before they return
	formerLife = 30 * day // after which they are dropped
)

// A watch follows one sensor, and decides which of its states are usual.
//
// During an incident a trial copy of the habits learns the fault, and takes their place if it is accepted.
// The former habits are then kept for a while, so that a fault which is mended is not usual ever after.
type watch struct {
	habits
	trial, former habits
	formerLeft    float64 // seconds; 0 while there are none
	repeats       float64

	recent           [5]float64
	readings         int
	guard            scale.Guard
	silence, longest float64 // steps without a new reading: now, and as a rule at most
}

// overdue reports whether the value held may be that of a sensor which has died.
func (w *watch) overdue() bool { return w.silence > w.longest }

// attend notes whether a step has brought a new reading.
func (w *watch) attend(fresh, learning bool) {
	if !fresh {
		w.silence++
	}
	if w.longest *= 1 - 1.0/2000; learning {
		w.longest = max(w.longest, w.silence)
	} else if fresh {
		w.longest = max(w.longest, min(w.silence, 2*w.longest+1))
	}
	if fresh {
		w.silence = 0
	}
}

func (w *watch) step(o *Options, s sample) {
	learning := !o.enough(w.seen)
	if w.attend(s.fresh, learning); w.overdue() && !w.incident.open {
		return
	}
	copy(w.recent[:], w.recent[1:])
	w.recent[len(w.recent)-1] = s.value
	sorted := w.recent
	slices.Sort(sorted[:])
	s.median = sorted[len(sorted)/2]
	if w.readings < len(w.recent) { // nothing can tell a wild first value but those that follow
		if w.readings++; w.readings < len(w.recent) {
			w.seen.add(s.elapsed)
			return
		}
		s.value = s.median
	}
	tame := s // what is learnt without being judged needs another guard
	if x, verdict := w.guard.Add(s.value, true); verdict == scale.Ignored {
		tame.value = x
	}
	if learning {
		s = tame
	}
	if !w.recovers(o, &s) {
		w.judgeAndAccept(o, &s, &tame)
	}
}

// recovers tries a sample on the former habits, and goes back to them if they have long fitted.
func (w *watch) recovers(o *Options, s *sample) bool {
	if w.formerLeft = max(0, w.formerLeft-s.elapsed); w.formerLeft == 0 {
		return false
	}
	w.former.step(o, s, true)
	if in := &w.former.incident; in.open || in.seconds < apart || w.incident.open {
		return false
	}
	w.habits, w.formerLeft = w.former, 0
	return true
}

func (w *watch) judgeAndAccept(o *Options, s, tame *sample) {
	since := w.incident.seconds
	changed := w.habits.step(o, s, true)
	if changed && w.incident.open {
		w.trial = w.habits
		w.trial.incident = incident{}
		if since > apart || w.repeats == 0 {
			w.repeats = 1
		} else if since > day/4 { // any sooner is the same trouble
			w.repeats++
		}
	}
	if w.incident.open {
		w.trial.step(o, tame, false)
	}
	if o.accepts(&w.incident) || changed && !w.incident.open && w.repeats >= habitual && o.AcceptAfter > 0 {
		if w.formerLeft == 0 {
			w.former, w.formerLeft = w.habits, formerLife
		}
		w.habits = w.trial
		w.incident, w.seenDay = incident{}, lesson{} // the fault may not have seen both kinds of day
	}
}

func (w *watch) code(c *state.Codec) {
	c.Float(&w.formerLeft, &w.repeats, &w.silence, &w.longest)
	c.Floats(w.recent[:])
	c.Count(&w.readings, len(w.recent))
	w.guard.Code(c)
	if w.habits.code(c); w.incident.open {
		w.trial.code(c)
	}
	if w.formerLeft > 0 {
		w.former.code(c)
	}
}
