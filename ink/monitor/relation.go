package monitor

import (
	"math"

	"github.com/inkling-edge/inkling/ink/state"
)

// A relation watches the sensors together.
type relation struct {
	joint    joint
	levels   []float64 // the values, lightly smoothed
	before   []float64 // their means up to the last step that was usual
	wobble   []float64 // and their mean squares about those
	steady   float64   // steps in a row that had all values
	novelty  channel
	seen     lesson
	incident incident
}

func newRelation(sensors int) *relation {
	return &relation{joint: newJoint(sensors), levels: make([]float64, sensors), before: make([]float64, sensors), wobble: make([]float64, sensors)}
}

// miss takes a step that lacks some value.
func (r *relation) miss(elapsed float64) {
	r.steady = 0
	r.incident.miss(elapsed)
}

// step judges the values, and learns them if they are sound.
func (r *relation) step(o *Options, values []float64, elapsed float64, sound bool) {
	const warmUp = 100 // steps in which everything is novel
	r.steady++
	for i, x := range values {
		r.levels[i] += (x - r.levels[i]) / min(r.steady, 2)
	}
	c, novelty := &r.novelty, r.joint.novelty(r.levels)
	ready := o.enough(r.seen) && c.moments.count >= 50
	margin := (math.Ln2 + c.margin()/2) / o.Sensitivity
	var misfit float64
	var finding Finding
	if ready && novelty > c.usual.high {
		misfit, finding = r.explain()
		misfit *= o.Sensitivity
		novelty = min(novelty, c.usual.high+margin*max(0.25, min(misfit, 2))) // so that it takes several steps of a real misfit
	}
	c.smooth(novelty, 4)
	excess := min(misfit, (c.level-c.usual.high)/margin)
	if r.incident.step(excess, elapsed) {
		r.incident.finding = finding
	}
	if o.accepts(&r.incident) {
		r.incident, r.seen, r.novelty = incident{}, lesson{}, channel{}
	} else if r.incident.open {
		c.hold(margin, false)
	}
	if suspect := ready && novelty > c.usual.high+margin; r.incident.open || suspect || !sound {
		return
	}
	r.joint.learn(r.levels)
	r.seen.add(elapsed)
	for i, x := range r.levels {
		miss := x - r.before[i]
		if r.before[i] += miss / min(r.seen.steps, 4); r.seen.steps > 1 {
			r.wobble[i] += (miss*miss - r.wobble[i]) / min(r.seen.steps, 1000)
		}
	}
	if ready {
		c.learn(30, r.seen.fading())
	} else if r.seen.steps > warmUp {
		c.learn(0, r.seen.fading())
	}
}

// explain asks of each sensor where it would have to be for the step to be usual, and returns the furthest that one
// is from there, in margins. A step that merely goes further along a known relation has no such answer.
//
// Of two sensors that disagree either may be wrong, so the blame goes to one that has just jumped away, if any has.
func (r *relation) explain() (excess float64, f Finding) {
	const plainJump = 3
	f = Finding{Sensor: -1, Beside: -1}
	c, blame, nextBlame := &r.novelty, 0.0, 0.0
	for i, x := range r.levels {
		a := &r.joint.axes[i]
		usual, least := r.joint.usual(r.levels, i, c.usual.high+0.7)
		distance := usual.distance(a.seen.clamp(x))
		if distance == 0 || least > c.usual.high+0.2 { // at the edge of what is known, any range looks narrow
			continue
		}
		own := 2 * distance / usual.width()
		excess = max(excess, own)
		suspicion := own / (1 + own)
		if jump := (x - r.before[i]) * math.Copysign(1, x-usual.low) / math.Sqrt(r.wobble[i]); jump > plainJump {
			suspicion = jump
		}
		if suspicion > blame {
			f = Finding{Kind: Relation, Sensor: i, Value: x, Low: a.seen.clamp(usual.low), High: a.seen.clamp(usual.high), Beside: f.Sensor}
			blame, nextBlame = suspicion, blame
		} else if suspicion > nextBlame {
			f.Beside, nextBlame = i, suspicion
		}
	}
	if len(r.levels) == 2 {
		f.Beside = 1 - f.Sensor
	}
	return excess, f
}

func (r *relation) code(c *state.Codec) {
	r.joint.code(c)
	c.Floats(r.levels, r.before, r.wobble)
	c.Float(&r.steady)
	r.novelty.code(c)
	r.seen.code(c)
	if r.incident.code(c); r.incident.open {
		f := &r.incident.finding
		beside := f.Beside + 1
		c.Count(&f.Sensor, len(r.levels)-1)
		c.Count(&beside, len(r.levels))
		f.Beside = beside - 1
	}
}
