package nystrom

import (
	"cmp"
	"fmt"
	"math"
)

// Eviction is the rule by which a full dictionary makes room.
type Eviction int

const (
	ByLeverage Eviction = iota // the least τ/u goes
	ByError                    // the atom that the fit needs least goes
)

// maxBudget keeps every size within a 32-bit int.
const maxBudget = 8192

// Config describes a learner.
type Config struct {
	Inputs, Budget   int
	Kernel           Kernel
	Bandwidth, Ridge float64
	Window           int // samples over which the past fades; 0 never forgets
	Eviction         Eviction
	Seed             uint64
}

// Complete fills in the defaults for zero fields, and checks the result.
func (c Config) Complete() (Config, error) {
	c.Budget, c.Bandwidth, c.Ridge = cmp.Or(c.Budget, 128), cmp.Or(c.Bandwidth, 1.4), cmp.Or(c.Ridge, 1)
	positive := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	var err error
	switch {
	case c.Inputs < 1:
		err = fmt.Errorf("%d inputs: there must be at least one", c.Inputs)
	case c.Budget < 1 || c.Budget > maxBudget:
		err = fmt.Errorf("budget %d is not from 1 to %d", c.Budget, maxBudget)
	case !positive(c.Bandwidth):
		err = fmt.Errorf("bandwidth %v is not a positive number", c.Bandwidth)
	case !positive(c.Ridge):
		err = fmt.Errorf("ridge %v is not a positive number", c.Ridge)
	case c.Window < 0:
		err = fmt.Errorf("window %d is negative", c.Window)
	case c.Kernel < GaussianLinear || c.Kernel > Linear:
		err = fmt.Errorf("there is no kernel %d", c.Kernel)
	case c.Eviction != ByLeverage && c.Eviction != ByError:
		err = fmt.Errorf("there is no eviction rule %d", c.Eviction)
	}
	return c, err
}
