package config

import "time"

// Whatever sizes memory has a ceiling here, so that a plan can be added up
// without overflow. In practice memory_limit is met long before any of them.
const (
	// MaxPending is the most steps that a model can hold while they wait for labels.
	MaxPending = 1_000_000

	maxFileBytes   = 256 << 10
	maxNameBytes   = 128
	maxTextBytes   = 1024
	maxSensors     = 1024
	maxModels      = 256
	maxMonitors    = 256
	maxWatched     = 64 // sensors of one monitor
	maxPolls       = 32
	maxInputs      = 256
	maxLearners    = 16
	maxBudget      = 8192
	maxSteps       = 100_000 // of a lag or a horizon
	maxCurveSteps  = 672     // a week of quarter hours
	maxWindow      = 1_000_000_000
	maxPayload     = 16 << 20
	maxMemoryLimit = 1 << 40
	maxDuration    = 3650 * day

	day = 24 * time.Hour
)

// sizeCeiling overestimates the bytes of a model. While the sum over all
// models fits an int, so does every size that is derived from the config.
func (m Model) sizeCeiling() int64 {
	const defaultLearners, calendarInputs, bookkeeping = 8, 5, 32
	learners := int64(len(m.Learners))
	if learners == 0 {
		learners = defaultLearners
	}
	atoms, width := int64(m.Budget)+bookkeeping, 2*int64(len(m.Inputs))+calendarInputs+bookkeeping
	steps := int64(m.MaxPending)
	if m.Every > 0 {
		steps += int64(m.Horizon / m.Every)
		for _, in := range m.Inputs {
			steps += int64(in.Lag/m.Every)/width + 1
		}
	}
	if m.Curve {
		steps += 16 * maxCurveSteps
		width *= 3
		atoms += width
	}
	floats := (learners+2)*2*atoms*(atoms+width) + steps*(width+learners+bookkeeping)
	return 3 * 8 * floats // the model, and checkpoints of it
}
