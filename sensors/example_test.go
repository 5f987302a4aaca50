package sensors_test

import (
	"fmt"
	"log"
	"time"

	"github.com/inkling-edge/inkling/sensors"
)

func ExampleDecoder() {
	specs := []sensors.Spec{
		{Name: "dust", Topic: "tele/+/SENSOR", Field: "PMS5003.PM2.5"},
		{Name: "kilowatts", Topic: "tele/+/SENSOR", Field: "ENERGY.Power[1]", Scale: 0.001},
	}
	decoder, err := sensors.NewDecoder(specs, time.UTC)
	if err != nil {
		log.Fatal(err)
	}
	payload := `{"PMS5003": {"PM2.5": 14}, "ENERGY": {"Power": [310, 1250]}}`
	for _, r := range decoder.Decode("tele/shed/SENSOR", []byte(payload), time.Now().UnixNano(), false) {
		fmt.Println(specs[r.Sensor].Name, r.Value)
	}
	// Output:
	// dust 14
	// kilowatts 1.25
}

func ExampleFields() {
	for _, f := range sensors.Fields([]byte(`{"state": "ON", "PMS5003": {"PM2.5": 14}, "name": "shed"}`)) {
		fmt.Println(f.Path, f.Value)
	}
	// Output:
	// state 1
	// PMS5003."PM2.5" 14
}
