package agent

import (
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/frames"
	"github.com/inkling-edge/inkling/agent/internal/jobs"
)

// ModelBytes returns the most memory that one model of a valid config takes.
func ModelBytes(cfg *config.Config, model int) int64 { return modelFootprint(cfg, model).allocated() }

// MonitorBytes is ModelBytes for a monitor.
func MonitorBytes(cfg *config.Config, monitor int) int64 {
	return monitorFootprint(cfg, monitor).allocated()
}

// StateBytes returns the most that AppendState writes for a valid config.
func StateBytes(cfg *config.Config) int64 {
	const headings, perCounter = 256, 24
	total := int64(headings)
	for i := range cfg.Models {
		total += modelFootprint(cfg, i).saved
	}
	for i := range cfg.Monitors {
		total += monitorFootprint(cfg, i).saved
	}
	for _, sensor := range cfg.Sensors {
		total += perCounter + int64(len(sensor.Name))
	}
	return total
}

type footprint struct{ memory, saved int64 }

// allocated adds what the allocator rounds each array up by: an eighth at worst.
func (f footprint) allocated() int64 { return f.memory * 9 / 8 }

func (f *footprint) add(memory, saved int64) { f.memory, f.saved = f.memory+memory, f.saved+saved }

func modelFootprint(cfg *config.Config, model int) footprint {
	l := newLayout(cfg, model)
	f, job := pipelineFootprint(l.Name, identityOf(l), l.frames()), l.job()
	f.add(job.Footprint())
	return f
}

func monitorFootprint(cfg *config.Config, monitor int) footprint {
	l := newWatchLayout(cfg, monitor)
	f := pipelineFootprint(l.Name, l.identity(), l.frames())
	f.add(jobs.MonitorFootprint(l.options()))
	for _, i := range l.Sensors { // its words
		f.add(128+8*int64(len(cfg.Sensors[i].Name)+len(cfg.Sensors[i].Unit)), 0)
	}
	return f
}

// pipelineFootprint leaves out the job.
func pipelineFootprint(name string, id identity, framing frames.Settings) footprint {
	const wiring, perSource = 3072, 256 // with the timeline
	both := wiring + 8*int64(framing.Configured) + int64(len(name))
	for _, sensor := range framing.Sensors {
		both += perSource + 2*int64(len(sensor.Name))
	}
	for _, text := range id {
		both += int64(len(text))
	}
	f := footprint{both, both}
	f.add(framing.Footprint())
	return f
}
