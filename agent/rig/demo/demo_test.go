package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheDemoForecastsAndCatchesTheFault(t *testing.T) {
	var out strings.Builder
	var r record
	require.NoError(t, r.run(t.Context(), &out, 0))
	_, summary, _ := strings.Cut(out.String(), "was off by ")
	var forecast, baseline, coverage float64
	_, err := fmt.Sscanf(summary, "%f °C RMS, and the last value by %f °C.\nThe 90%% interval held %f%%", &forecast, &baseline, &coverage)
	require.NoError(t, err, out.String())
	assert.Less(t, forecast, baseline/2)
	assert.InDelta(t, 90, coverage, 5)
	assert.Regexp(t, `alarm came \d\d? minutes later. False alarms: [01]\.`, summary)
	var said, happened float64
	_, noon, _ := strings.Cut(summary, "\n12:00")
	_, err = fmt.Sscan(noon, &said, &happened)
	require.NoError(t, err)
	assert.InEpsilon(t, happened, said, 0.25)
	var raw, corrected float64
	_, porch, _ := strings.Cut(summary, "thermometer is off by ")
	_, err = fmt.Sscanf(porch, "%f °C RMS. Corrected, it was off by %f", &raw, &corrected)
	require.NoError(t, err)
	assert.Less(t, corrected, raw/5)
	checkPicture(t, r.picture())
}

func TestABadForecastFailsTheDemo(t *testing.T) {
	board := newScoreboard(new(strings.Builder))
	end := start.Add(span)
	board.record(end.Add(-time.Hour), 20)
	board.waiting = []prediction{{Time: end.Add(-time.Hour), TargetTime: end, Value: 23}}
	board.record(end, 21)
	assert.ErrorContains(t, board.conclude(), "did not beat")
}

func TestTheHouseStaysHabitable(t *testing.T) {
	low, high := 100.0, -100.0
	for _, h := range live(span) {
		low, high = min(low, h.air), max(high, h.air)
	}
	assert.InDelta(t, 17, low, 1.5)
	assert.InDelta(t, 23, high, 2.5)
}
