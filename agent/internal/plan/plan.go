// Package plan adds up the most memory that the live agent can occupy, and holds the Go runtime to it.
package plan

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sort"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/broker"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/homeassistant"
	"github.com/inkling-edge/inkling/agent/internal/host"
	"github.com/inkling-edge/inkling/sensors"
)

// What the config does not size. The black-box tests hold resident memory against the sum.
const (
	imageBytes   = 9 << 20 // the binary, should every page of it be read
	runtimeBytes = 4 << 20 // stacks, the allocator's tables, the config, and garbage
	garbageBytes = 1 << 19 // of those, what may gather between collections
	tlsBytes     = 2 << 20 // handshakes, and the system's root certificates
)

// A Plan is an upper bound on resident memory. Its parts add up to TotalBytes.
type Plan struct {
	Models          map[string]Model `json:"models"`
	ModelBytes      int64            `json:"model_bytes"`
	Monitors        map[string]int64 `json:"monitors"`
	MonitorBytes    int64            `json:"monitor_bytes"`
	SensorBytes     int64            `json:"sensor_bytes"`
	CheckpointBytes int64            `json:"checkpoint_bytes"`
	QueueBytes      int64            `json:"queue_bytes"`
	ProgramBytes    int64            `json:"program_bytes"`
	TotalBytes      int64            `json:"total_bytes"`
	LimitBytes      int64            `json:"limit_bytes"`
}

// Model is one model's share of a Plan.
type Model struct {
	Budget int   `json:"budget"`
	Bytes  int64 `json:"bytes"`
}

// For returns the plan of a config, whether or not it fits memory_limit.
func For(cfg *config.Config) Plan {
	largest := LargestMessage(cfg)
	p := Plan{
		Models:       map[string]Model{},
		Monitors:     map[string]int64{},
		SensorBytes:  int64(sensors.DecoderBytes(cfg.Specs())),
		QueueBytes:   broker.Bytes(cfg.MQTT, largest) + 2*int64(largest), // and one being encoded
		ProgramBytes: imageBytes + runtimeBytes,
		LimitBytes:   cfg.MemoryLimit,
	}
	for i, m := range cfg.Models {
		p.Models[m.Name] = Model{m.Budget, agent.ModelBytes(cfg, i)}
		p.ModelBytes += p.Models[m.Name].Bytes
		p.QueueBytes += 2 * int64(curveBytes(m)) // the last one, kept to be said again
	}
	for i, m := range cfg.Monitors {
		p.Monitors[m.Name] = agent.MonitorBytes(cfg, i)
		p.MonitorBytes += p.Monitors[m.Name]
		p.QueueBytes += 2 * int64(alarmBytes(cfg, m))
	}
	if cfg.StateDir != "" {
		p.CheckpointBytes = agent.StateBytes(cfg)
	}
	if broker.UsesTLS(cfg.MQTT) {
		p.ProgramBytes += tlsBytes
	}
	// The collector's allowance is at least 1% of the heap, and its tables grow with the heap too.
	p.ProgramBytes += p.heapBytes() / 32
	p.TotalBytes = p.heapBytes() + p.ProgramBytes
	return p
}

func (p Plan) heapBytes() int64 {
	return p.ModelBytes + p.MonitorBytes + p.SensorBytes + p.CheckpointBytes + p.QueueBytes
}

// LargestMessage bounds the payloads that the agent publishes, and the discovery message that it reads back.
func LargestMessage(cfg *config.Config) int {
	const (
		modelStatus  = 2 << 10
		sensorStatus = 256
		inputStatus  = 64
		readback     = 128 << 10 // the last config may have had more models than this one
	)
	size, curve := 4<<10+len(cfg.Models)*modelStatus, 0
	for _, m := range cfg.Models {
		curve = max(curve, curveBytes(m))
		size += escaped * (len(m.Name) + 3*len(cfg.Sensors[m.Target].Name))
		for _, input := range m.Inputs { // each may be a reason for skipping steps
			size += inputStatus + 2*escaped*len(cfg.Sensors[input.Sensor].Name)
		}
	}
	for _, m := range cfg.Monitors {
		size += alarmBytes(cfg, m)
	}
	for _, s := range cfg.Sensors {
		size += sensorStatus + escaped*(2*len(s.Name)+len(s.Topic))
	}
	if size += curve; cfg.HomeAssistant.Discovery {
		size = max(size, readback+len(homeassistant.New(cfg, "").Config()))
	}
	return size
}

const escaped = 6 // JSON may spend this many bytes on one of a name

// alarmBytes bounds a monitor's message, and its part of the status.
func alarmBytes(cfg *config.Config, m config.Monitor) int {
	longest := 0
	for _, i := range m.Sensors {
		longest = max(longest, len(cfg.Sensors[i].Name)+len(cfg.Sensors[i].Unit))
	}
	return 512 + escaped*(len(m.Name)+3*longest)
}

// curveBytes bounds the numbers in a model's curve message.
func curveBytes(m config.Model) int {
	const perStep = 3 * len("-1.2345678901234567e-100,")
	if !m.Curve {
		return 0
	}
	return perStep * int(m.Horizon/m.Every)
}

// Check fails if the plan exceeds memory_limit, and names the budget that would fit.
func Check(cfg *config.Config) error {
	total := For(cfg).TotalBytes
	if total <= cfg.MemoryLimit {
		return nil
	}
	largest := 0
	for _, m := range cfg.Models {
		largest = max(largest, m.Budget)
	}
	fitting := sort.Search(largest, func(i int) bool { return For(capBudgets(cfg, i+1)).TotalBytes > cfg.MemoryLimit })
	advice := "no budget would fit, so"
	if fitting > 0 {
		advice = fmt.Sprintf("budget = %d would fit (as the most for any model), or", fitting)
	}
	return fmt.Errorf(`memory_limit: the plan needs %s, over the limit of %s; %s set memory_limit = "%dMiB"`,
		FormatBytes(total), FormatBytes(cfg.MemoryLimit), advice, (total+1<<20-1)>>20)
}

func capBudgets(cfg *config.Config, budget int) *config.Config {
	capped := *cfg
	capped.Models = slices.Clone(cfg.Models)
	for i := range capped.Models {
		capped.Models[i].Budget = min(capped.Models[i].Budget, budget)
	}
	return &capped
}

// FormatBytes writes a size for people.
func FormatBytes(n int64) string {
	if n < 1<<20 {
		return fmt.Sprintf("%.0f KiB", float64(n)/(1<<10))
	}
	return fmt.Sprintf("%.1f MiB", float64(n)/(1<<20))
}

// Enforce sets this process's Go runtime to keep within the plan.
func (p Plan) Enforce() {
	host.AvoidHugePages()
	// Each processor would have caches of its own, and nearly all the work is one goroutine's.
	runtime.GOMAXPROCS(1)
	// By default garbage may grow as large as the models. They hold few pointers, so collecting often is cheap.
	debug.SetGCPercent(int(min(max(100*garbageBytes/p.heapBytes(), 1), 25)))
	debug.SetMemoryLimit(p.LimitBytes - imageBytes) // the runtime does not count the binary
}
