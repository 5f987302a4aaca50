package committee

import "github.com/inkling-edge/inkling/ink/internal/nystrom"

// A Footprint gives upper bounds in bytes, known before anything is allocated.
type Footprint struct {
	Memory     int64 // of the committee
	State      int64 // that [Committee.Code] saves
	Prediction int64 // of each Prediction, in memory or saved
}

// Plan returns the footprint of the committee that New would return.
func Plan(inputs int, options Options) (Footprint, error) {
	if _, err := options.complete(inputs); err != nil {
		return Footprint{}, err
	}
	const perInput, perMember, fixed, predictionFields = 160, 32, 1024, 96
	learners, members := int64(len(options.Learners)), int64(options.members())
	shared := fixed + perInput*int64(inputs) + perMember*members
	return Footprint{
		Memory:     shared + learners*int64(nystrom.Bytes(inputs, options.Budget)) + int64(nystrom.ScratchBytes(inputs, options.Budget)),
		State:      shared + learners*int64(nystrom.StateBytes(inputs, options.Budget)),
		Prediction: predictionFields + 8*(int64(inputs)+members),
	}, nil
}
