package committee

import "github.com/inkling-edge/inkling/ink/internal/guarded"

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
	const own, predictionFields = 8192, 352
	memory, saved := guarded.Bytes(len(options.Learners), inputs, options.Budget)
	if options.circular() {
		memory, saved = 2*memory, 2*saved
	}
	if options.FillMissing {
		memory, saved = memory+fillerBytes(inputs), saved+fillerBytes(inputs)
	}
	return Footprint{
		Memory: own + memory, State: own + saved,
		Prediction: predictionFields + 8*int64(inputs+2*options.estimates()),
	}, nil
}
