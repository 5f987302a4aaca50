package agent

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMessageText(t *testing.T) {
	text := newJSONText(`a "b"`, "°C")
	p := Prediction{Time: start, TargetTime: start + hour + second/2, Value: 21.5, Lower: math.NaN(), Upper: math.NaN(), Novelty: 1e-9, text: text}
	assert.JSONEq(t, `{"model":"a \"b\"","time":"2024-10-04T00:00:00Z","target_time":"2024-10-04T01:00:00.5Z",
		"value":21.5,"lower":null,"upper":null,"novelty":1e-9,"ready":false,"unit":"°C"}`, string(p.AppendJSON(nil)))
	o := Outcome{TargetTime: start, Actual: 1, Predicted: 3.5, Score: 1e300, Anomaly: true, text: text}
	assert.JSONEq(t, `{"model":"a \"b\"","target_time":"2024-10-04T00:00:00Z",
		"actual":1,"predicted":3.5,"error":-2.5,"score":1e300,"anomaly":true}`, string(o.AppendJSON(nil)))
}

func TestStatusEncodesAtEveryAge(t *testing.T) {
	e := newBench(t, Recorded, softSensor)
	for _, c := range []struct {
		rows    int64
		waiting string
	}{{0, "there has been no step yet"}, {5, "there are too few labels for an interval yet"}, {60, ""}} {
		e.rows(e.status().Steps, c.rows)
		e.Finish()
		_, err := json.Marshal(e.Status(start))
		require.NoError(t, err)
		assert.Equal(t, c.waiting, e.status().Waiting)
		assert.Equal(t, c.rows, e.status().Samples)
	}
	assert.Less(t, *e.status().Error, *e.status().BaselineError)
	assert.Equal(t, 90.0, *e.Status(start + 60*minute + 30*second).Sensors["a"].Age)
}

// encoder is a sink that does what the live agent's does, and keeps nothing.
type encoder struct {
	line        []byte
	predictions int
}

func (s *encoder) Prediction(p *Prediction) { s.line = p.AppendJSON(s.line[:0]); s.predictions++ }
func (s *encoder) Outcome(o *Outcome)       { s.line = o.AppendJSON(s.line[:0]) }
func (s *encoder) Availability(int, bool)   {}

func TestNothingIsAllocatedFromPayloadToEncodedPrediction(t *testing.T) {
	var payloads [][]byte
	for i := range int64(300) {
		payloads = append(payloads, fmt.Appendf(nil, `{"a":%v,"b":%v,"y":%v}`, row(i)[a], row(i)[b], row(i)[y]))
	}
	for _, model := range []string{softSensor, offGrid, forecast + "calendar = ['time_of_day', 'time_of_year', 'weekend']", softSensor + "fill_missing = true"} {
		sink, now, cfg := &encoder{line: make([]byte, 0, 512)}, start, configWith(t, "", model)
		if cfg.Models[0].FillMissing {
			cfg = configOf(t, keys{a: "aggregate = 'mean'", b: "max = 0.9", y: "period = 360"}, model)
		}
		e, err := New(cfg, sink, Live)
		require.NoError(t, err)
		assert.Zero(t, testing.AllocsPerRun(3, func() {
			for _, payload := range payloads {
				now += minute
				e.Observe(now, e.Decoder().Decode("in", payload, now, false))
			}
		}), model)
		assert.Greater(t, sink.predictions, 1190)
	}
}
