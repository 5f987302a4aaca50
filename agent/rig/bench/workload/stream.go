package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/sensors"
)

// Columns names the stream's sensors: eight inputs and the target.
var Columns = [...]string{"x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "y"}

// A Row holds a reading of every sensor, for one instant.
type Row [len(Columns)]sensors.Reading

// Stream returns some rows of an endless stream, a minute apart. The inputs are
// standard normal, and y = sin 2x₁ + x₂x₃/2 plus noise of 0.1.
func Stream(first, length int) []Row {
	random := rand.New(rand.NewPCG(1, uint64(first)))
	at := time.Date(2025, 1, 1, 0, first, 0, 0, time.UTC)
	rows := make([]Row, length)
	for i := range rows {
		row := &rows[i]
		for j := range row {
			row[j] = sensors.Reading{Sensor: j, Time: at.UnixNano(), Value: random.NormFloat64()}
		}
		y := &row[len(row)-1]
		y.Value = math.Sin(2*row[0].Value) + row[1].Value*row[2].Value/2 + 0.1*y.Value
		at = at.Add(time.Minute)
	}
	return rows
}

// The models that are measured.
const (
	Learner   = "one leverage learner"
	Committee = "default committee"
)

// Budget is the default one. Emulation is slow, so a model is trained natively,
// and only the rows after that are counted.
const (
	Budget       = 128
	TrainingRows = 20_000
	CountedRows  = 300 // from one refresh of a learner with a window to the next
)

// Config returns the TOML of a soft sensor for the stream.
func Config(model string, budget int) string {
	var text strings.Builder
	text.WriteString("memory_limit = \"1GiB\"\n")
	for _, name := range Columns {
		fmt.Fprintf(&text, "[sensor.%s]\n", name)
	}
	inputs := strings.Join(Columns[:len(Columns)-1], `", "`)
	fmt.Fprintf(&text, "[model.y]\ntarget = \"y\"\ninputs = [\"%s\"]\nbudget = %d\n", inputs, budget)
	if model == Learner {
		text.WriteString("[[model.y.learner]]\neviction = \"leverage\"\n")
	}
	return text.String()
}

// An Engine runs one model, and encodes its predictions.
type Engine struct {
	*agent.Engine
	message     []byte
	Predictions int
}

// NewEngine returns an engine that has learnt nothing.
func NewEngine(model string, budget int) (*Engine, error) {
	cfg, err := config.Parse("bench.toml", []byte(Config(model, budget)))
	if err != nil {
		return nil, err
	}
	e := &Engine{message: make([]byte, 0, 1024)}
	e.Engine, err = agent.New(cfg, e, agent.Recorded)
	return e, err
}

// Step predicts from a row and learns from it.
func (e *Engine) Step(row *Row) { e.Observe(row[0].Time, row[:]) }

// Prediction implements [agent.Sink].
func (e *Engine) Prediction(p *agent.Prediction) {
	e.message = p.AppendJSON(e.message[:0])
	e.Predictions++
}

// Outcome implements [agent.Sink].
func (e *Engine) Outcome(*agent.Outcome) {}

// Availability implements [agent.Sink].
func (e *Engine) Availability(int, bool) {}
