package curve

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/inkling-edge/inkling/ink/committee"
)

const day = int64(24 * time.Hour)

// Options describe a [Curve].
type Options struct {
	Every time.Duration // between steps
	Steps int           // that are forecast

	// These name the inputs that are known for the steps to come, such as a weather forecast, and those known only up to now.
	Ahead, Present []string

	Late int // steps by which a label may follow its time

	// Local returns a time on the local clock, as if that were UTC. Both are Unix nanoseconds. Nil is for UTC.
	Local func(int64) int64

	// Committee gives the Budget, Coverage, Seed, Min, Max and Learners.
	Committee committee.Options
}

func (o *Options) check() error {
	if o.Every <= 0 || o.Steps < 1 || o.Late < 0 {
		return errors.New("curve: Every and Steps must be positive, and Late not negative")
	}
	if o.Local == nil {
		o.Local = func(t int64) int64 { return t }
	}
	c := o.Committee
	o.Committee = committee.Options{Budget: c.Budget, Coverage: cmp.Or(c.Coverage, 0.9), Seed: c.Seed, Min: c.Min, Max: c.Max, Learners: c.Learners}
	return nil
}

func (o *Options) inputs() []string { return slices.Concat(o.Ahead, o.Present) }

// stages returns the number of features of each.
func (o *Options) stages() []int {
	all := ownFeatures + featuresOfLift + featuresOfInput*(2*len(o.Ahead)+len(o.Present))
	if len(o.Ahead)+len(o.Present) == 0 {
		return []int{all}
	}
	return []int{all, ownFeatures}
}

// perDay returns the number of steps in a day, which need not be whole.
func (o *Options) perDay() float64 { return float64(day) / float64(o.Every) }

// rate returns that of a running mean over so many hours.
func (o *Options) rate(hours float64) float64 { return min(1, o.Every.Hours()/hours) }

// slots returns the number of parts into which profiles cut the day.
func (o *Options) slots() int { return int(max(1, min(o.perDay(), 288))) }

// leads returns the steps ahead that have a regression: 1, 2, 3, 4, 6, 8, 12 and so on, a day, and the last.
func (o *Options) leads() (leads []int) {
	daily := int(min(o.perDay(), math.MaxInt32))
	for lead, power := 1, 1; lead <= o.Steps; lead++ {
		if lead == 2*power {
			power = lead
		}
		if lead == power || 2*lead == 3*power || lead == daily || lead == o.Steps {
			leads = append(leads, lead)
		}
	}
	return leads
}

// Plan returns the footprint of the curve that New would return.
func Plan(o Options) (committee.Footprint, error) {
	if err := o.check(); err != nil {
		return committee.Footprint{}, err
	}
	f, err := committee.Plan(o.committeeInputs(), o.Committee)
	own := 4096 + f.Prediction + rhythmBytes(&o) + int64(len(o.Ahead)+len(o.Present))*inputBytes(&o) + int64(o.moments())*momentBytes(&o) + 24*int64(o.Steps) + 8*int64(o.slots())
	for _, features := range o.stages() {
		own += stageBytes(&o, features)
	}
	for _, name := range o.inputs() {
		own += 4 * int64(len(name))
	}
	return committee.Footprint{Memory: f.Memory + own, State: f.State + own}, err
}
