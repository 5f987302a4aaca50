package curve_test

import (
	"fmt"
	"time"

	"github.com/inkling-edge/inkling/ink/curve"
)

// A kettle is on at seven each morning. After a week, the curve made at four knows that.
func Example() {
	c, err := curve.New(curve.Options{Every: time.Hour, Steps: 4})
	if err != nil {
		panic(err)
	}
	var forecast *curve.Forecast
	for hour := range int64(7*24 + 5) {
		now := curve.Now{Time: hour * int64(time.Hour), Target: 100 + float64(hour%2)}
		if hour%24 == 7 {
			now.Target = 150
		}
		c.Learn(now.Time, now.Target)
		forecast = c.Predict(&now)
	}
	fmt.Printf("%.0f %v\n", forecast.Values, forecast.Ready)
	// Output: [101 100 152 100] true
}
