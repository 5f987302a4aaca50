package monitor_test

import (
	"fmt"
	"time"

	"github.com/inkling-edge/inkling/ink/monitor"
)

// A freezer cycles between −20 and −18 °C until its door is left open.
func Example() {
	m, err := monitor.New(monitor.Options{Sensors: []string{"freezer"}})
	if err != nil {
		panic(err)
	}
	for minute := range int64(2000) {
		m.Step(minute*int64(time.Minute), []float64{-20 + float64(minute%21)/10}, nil)
	}
	m.Step(2000*int64(time.Minute), []float64{-15}, nil)
	f, on := m.Alarm()
	fmt.Printf("%v: %.0f, where %.0f to %.0f is usual\n", on, f.Value, f.Low, f.High)
	// Output: true: -15, where -20 to -18 is usual
}
