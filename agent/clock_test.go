package agent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/internal/timeline"
)

const year = 365 * day

// stampedRows sends rows with their own times, in a burst that arrives years later.
func (e *bench) stampedRows(from, to int64) {
	for i := from; i < to; i++ {
		e.sendStamped(start+2*year+i, start+i*minute, row(i))
	}
}

func TestALiveBacklogGivesWhatAReplayGives(t *testing.T) {
	for _, model := range []string{softSensor, offGrid, forecast} {
		replay, live := newBench(t, Recorded, model), newBench(t, Live, model)
		replay.rows(0, 30)
		replay.rows(38, 60)
		replay.Finish()
		live.tick(start+2*year-5*minute, start+2*year)
		live.stampedRows(0, 30)
		live.stampedRows(38, 60)
		live.tick(start+2*year+second, start+2*year+10*minute)
		assert.Equal(t, replay.lines, live.lines, model)
		assert.Equal(t, "sensors", live.status().Clock)
	}
}

func TestASavedReplayGoesOnLive(t *testing.T) {
	cfg := configWith(t, "time_field = 't'", forecast)
	whole, history := benchFor(t, Recorded, cfg), benchFor(t, Recorded, cfg)
	whole.rows(0, 60)
	history.rows(0, 30)
	history.Finish()
	resume := func() *bench {
		live := benchFor(t, Live, cfg)
		_, err := live.Restore(history.AppendState(nil))
		require.NoError(t, err)
		live.tick(start+2*year-minute, start+2*year)
		return live
	}
	backlog := resume()
	backlog.stampedRows(30, 60)
	assert.Equal(t, whole.lines, append(history.lines, backlog.lines...))

	const now = 2 * year / minute
	today := resume()
	today.rows(now+1, now+6)
	assert.Equal(t, span(now+3, now+5), today.steps())
}

func TestAModelReturnsToTheWallClockWhenStampsStop(t *testing.T) {
	const now = 2 * year / minute
	e := newBench(t, Live, softSensor)
	e.stampedRows(0, 10)
	e.rows(now+1, now+10)
	assert.Subset(t, e.steps(), span(now+3, now+9))
	e.requireRightLabels(t)
}

func TestASensorWhoseClockHasStoppedGoesByArrival(t *testing.T) {
	e := newBench(t, Live, softSensor)
	for i := range int64(10) {
		e.sendStamped(start+i*minute, 0, row(i))
	}
	assert.Subset(t, e.steps(), span(4, 9))
	e.requireRightLabels(t)
}

func TestAClockSlightlyAheadSetsOffNoStepEarly(t *testing.T) {
	e := newBench(t, Live, softSensor)
	for i := range int64(10) {
		now := start + i*minute - 5*second
		e.sendStamped(now, now+8*second, values{a: 1})
		e.send(now+second, values{b: row(i)[b], y: row(i)[y]})
	}
	assert.Equal(t, []float64{1, row(8)[b]}, e.inputs())
	e.requireRightLabels(t)
}

func TestAClockThatIsSetWrongStillGivesStepsOnTime(t *testing.T) {
	e := newBench(t, Live, softSensor)
	for now := start; now < start+hour; now += second {
		before := len(e.predictions)
		if e.Advance(now + day); (now-start)%(10*minute) == 0 {
			e.sendStamped(now+day, now, row((now-start)/minute))
		}
		require.True(t, now <= start+10*minute || len(e.predictions) <= before+1)
	}
	assert.Equal(t, span(1, 60), e.steps())
}

func TestAStampALittleAheadKeepsTheTimeline(t *testing.T) {
	e := newBench(t, Live, forecast)
	e.stampedRows(0, 20)
	e.sendStamped(start+2*year+20, start+21*minute, values{a: 0})
	for i := range int64(4) {
		e.sendStamped(start+2*year+21, start+19*minute+i*second, values{a: 0})
	}
	e.stampedRows(20, 30)
	assert.Equal(t, span(5, 29), e.steps())
}

func TestOneWrongStampInABacklogCostsOnlyItsOwnRow(t *testing.T) {
	for _, model := range []string{softSensor, offGrid, forecast} {
		for _, wrong := range []int64{0, start - hour, start + 2*hour, start + 70*year, math.MaxInt64} {
			e := newBench(t, Live, model)
			e.stampedRows(0, 20)
			e.sendStamped(start+2*year+20, wrong, values{a: 5, b: 5})
			e.stampedRows(20, 40)
			e.requireRightLabels(t)
			assert.Subset(t, e.steps(), span(5, 39), "%s stamp %d", model, wrong)
			assert.LessOrEqual(t, len(e.predictions), 40)
			assert.EqualValues(t, 1, e.status().BadTimes)
		}
	}
}

func TestASensorWithAWrongClockDoesNotStallItsModel(t *testing.T) {
	for _, offset := range []int64{-start, hour, 50 * year} {
		e := newBench(t, Live, softSensor)
		for i := range int64(20) {
			now := start + i*minute - 5*second
			e.tick(now-59*second, now)
			e.sendStamped(now, now, values{a: row(i)[a], y: row(i)[y]})
			e.sendStamped(now, now+offset, values{b: row(i)[b]})
		}
		assert.Subset(t, e.steps(), span(3, 19), "offset %d", offset)
		assert.LessOrEqual(t, len(e.predictions), 19)
		assert.Equal(t, []float64{row(18)[a], row(18)[b]}, e.inputs())
		e.requireRightLabels(t)
	}
}

func TestAStepWaitsAMomentForReadingsStampedBeforeIt(t *testing.T) {
	e := benchFor(t, Live, configWith(t, "time_field = 't'", softSensor))
	for i := range int64(5) {
		now := start + i*minute + second/2
		e.tick(now-59*second, now)
		e.sendStamped(now, start+i*minute, row(i))
	}
	e.tick(start+4*minute+second, start+6*minute+5*second)
	assert.Equal(t, span(1, 7), e.steps(), "and steps go on by the wall clock")
	assert.Equal(t, []float64{row(4)[a], row(4)[b]}, e.inputs())
	e.requireRightLabels(t)
}

func TestAJumpOfTheWallClockMakesNoBurstAndPairsNothingAcrossIt(t *testing.T) {
	for _, jump := range []int64{start, 90 * day, 2 * minute, -2 * minute, -90 * day} {
		e := benchFor(t, Live, configWith(t, "max_age = 'never'", forecast))
		live := func(from, to, offset int64) {
			for i := from; i < to; i++ {
				now := start + i*minute + offset
				e.send(now, row(i))
				e.tick(now, now+59*second)
			}
		}
		live(0, 20, -jump)
		e.predictions, e.outcomes = nil, nil
		e.ClockJumped()
		live(20, 30, 0)
		assert.Equal(t, span(22, 30), e.steps(), "the lag needs two steps")
		assert.Len(t, e.outcomes, 5)
		e.requireRightLabels(t)
	}
}

func TestAnUnannouncedJumpMakesNoBurstOrStall(t *testing.T) {
	for _, jump := range []int64{90 * day, hour, -hour, -90 * day} {
		e := benchFor(t, Live, configWith(t, "max_age = 'never'", softSensor))
		for i := range int64(10) {
			e.send(start+i*minute-jump, row(i))
		}
		e.predictions, e.outcomes = nil, nil
		e.rows(10, 20)
		assert.Equal(t, span(10, 19), e.steps(), "jump %d", jump)
		e.requireRightLabels(t)
	}
}

func TestARecordedGapIsSteppedThroughUnlessItIsAnOutage(t *testing.T) {
	for gap, steps := range map[int64]int{600: 603, 60 * 24 * 90: 4} {
		e := benchFor(t, Recorded, configWith(t, "max_age = 'never'", softSensor))
		e.rows(0, 3)
		e.rows(2+gap, 4+gap)
		e.Finish()
		assert.Len(t, e.predictions, steps)
		assert.EqualValues(t, 4+gap, e.status().Steps+e.status().Skipped)
	}
}

func TestAModelThatFollowsStampsGoesOfflineInSilence(t *testing.T) {
	e := newBench(t, Live, softSensor)
	e.stampedRows(0, 5)
	e.tick(start+2*year+second, start+2*year+2*hour)
	assert.Equal(t, []bool{true, false}, e.online)
}

func TestNoMixOfTimesBreaksTheEngine(t *testing.T) {
	offsets := []int64{0, 0, 0, 0, 0, second, -second, -5 * minute, 5 * minute, -year, year, math.MinInt64 / 2, math.MaxInt64 / 2}
	extremes := []float64{unavailable, 0, 1e-300, math.MaxFloat64, -math.MaxFloat64}
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		cfg := configWith(t, "", []string{softSensor, offGrid, forecast}[seed%3])
		e, now := benchFor(t, Live, cfg), start
		for i := range int64(300) {
			if now += random.Int64N(minute); random.IntN(50) == 0 {
				now = start + offsets[random.IntN(len(offsets))]
			}
			v, before := row(i), len(e.predictions)
			if delete(v, random.IntN(6)); random.IntN(10) == 0 {
				v[random.IntN(3)] = extremes[random.IntN(len(extremes))]
			}
			if seed%2 == 0 && random.IntN(4) == 0 {
				e.send(now, v)
			} else {
				e.sendStamped(now, now+int64(seed%5/3)*day+offsets[random.IntN(len(offsets))], v)
			}
			require.LessOrEqual(t, len(e.predictions)-before, 2*(timeline.LiveCatchUp+2), "seed %d", seed)
		}
		assert.False(t, slices.ContainsFunc(e.predictions, func(p Prediction) bool {
			return math.IsNaN(p.Value-p.Value) || p.Ready && math.IsNaN(p.Upper-p.Lower) || !(p.Novelty >= 0 && p.Novelty <= 1)
		}), "seed %d", seed)
		_, err := benchFor(t, Live, cfg).Restore(e.AppendState(nil))
		require.NoError(t, err, "seed %d", seed)
	}
}
