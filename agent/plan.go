package agent

import "github.com/inkling-edge/inkling/agent/config"

// ModelBytes returns the most memory that one model of a valid config takes.
func ModelBytes(cfg *config.Config, model int) int64 {
	memory, _ := footprint(newLayout(cfg, model))
	return memory * 9 / 8 // the allocator rounds each array up, by an eighth at worst
}

// StateBytes returns the most that AppendState writes for a valid config.
func StateBytes(cfg *config.Config) int64 {
	const headings, perCounter = 256, 24
	total := int64(headings)
	for i := range cfg.Models {
		_, saved := footprint(newLayout(cfg, i))
		total += saved
	}
	for _, sensor := range cfg.Sensors {
		total += perCounter + int64(len(sensor.Name))
	}
	return total
}

func footprint(l *layout) (memory, saved int64) {
	const wiring, perSource = 3072, 256 // with the timeline
	job, frames := l.job(), l.frames()
	memory, saved = job.Footprint()
	heldMemory, heldSaved := frames.Footprint()
	both := wiring + 8*int64(len(l.cfg.Sensors)) + int64(len(l.Name))
	for _, sensor := range frames.Sensors {
		both += perSource + 2*int64(len(sensor.Name))
	}
	for _, text := range identityOf(l) {
		both += int64(len(text))
	}
	return memory + heldMemory + both, saved + heldSaved + both
}
