package ink

// Options describe a [Learner]. The zero value of each field selects its default.
type Options struct {
	Budget    int     // q̄, the most samples kept; 128
	Kernel    Kernel  // GaussianLinear
	Bandwidth float64 // ℓ, in standard deviations; 1.4
	Ridge     float64 // γ, for sampling and regression alike; 1. It rises if the budget is too small for it
	Window    int     // samples over which the past fades; by default it never does
	Eviction  Eviction
	Seed      uint64 // the same seed and data give the same predictions

	// Raw takes inputs and labels as they stand, with no scaling and no guard
	// against glitches. Until the budget is reached, the learner is then exact
	// kernel ridge regression on the labels less their mean.
	Raw bool
}

// A Kernel compares two standardised samples s and s′ of d inputs.
// Below, r² is ‖s−s′‖²/(ℓ²d).
type Kernel int

const (
	// GaussianLinear is 1 + s·s′/d + exp(−r²/2). Its linear part extrapolates
	// where a Gaussian alone falls back to the mean.
	GaussianLinear Kernel = iota
	// Gaussian is exp(−r²/2).
	Gaussian
	// Matern is (1 + √5·r + 5r²/3)·exp(−√5·r), which suits rougher functions.
	Matern
	// Linear is 1 + s·s′/d.
	Linear
)

// Eviction is the rule by which a full dictionary makes room.
type Eviction int

const (
	// ByLeverage keeps samples in proportion to their ridge leverage scores.
	ByLeverage Eviction = iota
	// ByError drops the sample whose loss changes the fit least. It gets more
	// from a budget where there is little noise, and swaps samples more often.
	ByError
)
