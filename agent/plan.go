package agent

import (
	"unsafe"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/ink/committee"
)

// ModelBytes returns the most memory that one model of a valid config takes.
func ModelBytes(cfg *config.Config, model int) int64 {
	f := footprintOf(cfg, model)
	// The allocator rounds each array up, by an eighth at worst.
	return (f.Memory + f.timeline + 8*int64(len(cfg.Sensors))) * 9 / 8
}

// StateBytes returns the most that AppendState writes for a valid config.
func StateBytes(cfg *config.Config) int64 {
	total := int64(8)
	for i := range cfg.Models {
		f := footprintOf(cfg, i)
		total += f.State + f.timeline
	}
	for _, sensor := range cfg.Sensors {
		total += 24 + int64(len(sensor.Name))
	}
	return total
}

type footprint struct {
	committee.Footprint
	timeline int64 // all else that a model holds, in memory or saved
}

func footprintOf(cfg *config.Config, index int) footprint {
	const perSignal, perInput, perStep, perHeld = 256, 64, 16, 40
	l := newLayout(cfg, index)
	var f footprint
	f.Footprint, _ = committee.Plan(l.width(), l.committeeOptions()) // New reports bad settings
	f.timeline = int64(unsafe.Sizeof(model{})) + int64(l.waitingSteps())*(perStep+f.Prediction) + perInput*int64(l.width())
	_, lags := l.sensors()
	for _, lag := range lags {
		f.timeline += perSignal + perHeld*int64(lag+1)
	}
	f.timeline += int64(len(l.Name))
	for _, text := range l.identity {
		f.timeline += int64(len(text))
	}
	return f
}
