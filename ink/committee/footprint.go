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
	const fixed, perInput, perMember, perMemberInput, predictionFields = 2048, 256, 192, 24, 224
	d, members := int64(inputs), int64(len(options.Learners))
	shared := fixed + perInput*d + members*(perMember+perMemberInput*d)
	return Footprint{
		Memory:     shared + members*int64(nystrom.Bytes(inputs, options.Budget)) + int64(nystrom.ScratchBytes(inputs, options.Budget)),
		State:      shared + members*int64(nystrom.StateBytes(inputs, options.Budget)),
		Prediction: predictionFields + 8*(d+2*int64(options.estimates())),
	}, nil
}
