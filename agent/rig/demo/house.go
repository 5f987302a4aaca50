package main

import (
	"math"
	"math/rand/v2"
	"time"
)

// The house is two heat stores: its air and furniture, which the radiators and the sun warm
// quickly, and its masonry, which follows over days. Units are kW, kWh, hours and °C.
const (
	airCapacity, wallCapacity = 1.5, 14.0 // kWh per degree
	airToWall                 = 0.9       // kW per degree
	airToOutside              = 0.07
	wallToOutside             = 0.08
	windowArea                = 5.0 // m² of sunlight let in
	boilerPower               = 6.0
	radiatorHours             = 0.4 // how long the radiators take to follow the boiler
	tick                      = time.Minute
)

// A house is heated by a thermostat on a timer, in a central European spring.
type house struct {
	now                 time.Time
	air, wall, radiator float64
	freezer             float64
	cooling             bool
	front, cloud        float64 // the weather: slow random walks of unit variance
	random              *rand.Rand
}

func newHouse(start time.Time) *house {
	return &house{now: start, air: 18, wall: 17, freezer: -19, random: rand.New(rand.NewPCG(1, 2))}
}

func (h *house) hour() float64 { return float64(h.now.Hour()) + float64(h.now.Minute())/60 }

func (h *house) clearness() float64 { return 1 / (1 + math.Exp(1.5*h.cloud)) }

// outdoor peaks in mid-afternoon, and swings more under a clear sky.
func (h *house) outdoor() float64 {
	return 7 + 3*h.front + (2+3*h.clearness())*math.Cos(2*math.Pi*(h.hour()-15)/24)
}

// sun is in kW/m².
func (h *house) sun() float64 {
	return (0.1 + 0.55*h.clearness()) * max(math.Cos(2*math.Pi*(h.hour()-12)/24), 0)
}

func (h *house) boiler() float64 {
	setpoint := 16.5
	if hour := h.hour(); hour >= 6 && hour < 9 || hour >= 16 && hour < 22 {
		setpoint = 21
	}
	return boilerPower * min(max(setpoint+0.5-h.air, 0), 1)
}

func (h *house) advance(by time.Duration) {
	dt := tick.Hours()
	wander := func(x, hours float64) float64 { return x - x*dt/hours + math.Sqrt(2*dt/hours)*h.random.NormFloat64() }
	for range by / tick {
		intoWall := airToWall * (h.air - h.wall)
		h.radiator += (h.boiler() - h.radiator) * dt / radiatorHours
		h.air += (h.radiator + windowArea*h.sun() - intoWall - airToOutside*(h.air-h.outdoor())) * dt / airCapacity
		h.wall += (intoWall - wallToOutside*(h.wall-h.outdoor())) * dt / wallCapacity
		h.front, h.cloud = wander(h.front, 72), wander(h.cloud, 18)
		h.runFreezer(dt)
		h.now = h.now.Add(tick)
	}
}

// The freezer's door is left ajar for one night.
var doorOpened, doorShut = start.Add(29*day + 22*time.Hour), start.Add(30*day + 7*time.Hour)

func (h *house) runFreezer(dt float64) {
	leak := 0.03 // of the difference from the room, in an hour
	if h.now.After(doorOpened) && h.now.Before(doorShut) {
		leak = 0.12
	}
	h.cooling = h.freezer > -18 || h.cooling && h.freezer > -20
	if h.freezer += leak * (h.air - h.freezer) * dt; h.cooling {
		h.freezer -= 3.5 * dt
	}
}

// solar is the roof's power in W.
func (h *house) solar() float64 { return 6000 * h.sun() }

// live returns the house as it is at each step.
func live(length time.Duration) (states []house) {
	for h := newHouse(start); h.now.Sub(start) <= length; h.advance(step) {
		states = append(states, *h)
	}
	return states
}

// measure reads a quantity as a cheap sensor does: with noise, to one decimal.
func (h *house) measure(truth, noise float64) float64 {
	return math.Round(10*(truth+noise*h.random.NormFloat64())) / 10
}
