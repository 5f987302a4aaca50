package report

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/inkling-edge/inkling/agent"
	"github.com/inkling-edge/inkling/agent/config"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const oneModel = "timezone = 'UTC'\n[sensor.y]\nunit = 'W'\n[model.m]\ntarget = 'y'\nevery = '1m'\nhorizon = '1m'"

// filled returns a report on n outcomes of a wave, missed by 0.1 where the last value misses by 0.4.
func filled(t *testing.T, toml string, n int, change func(i int, o *agent.Outcome)) *Report {
	cfg, err := config.Parse("a.toml", []byte(toml))
	require.NoError(t, err)
	r := New(cfg)
	for i := range n {
		y := math.Sin(float64(i) / 10)
		o := agent.Outcome{TargetTime: int64(i) * 60e9, Actual: y, Predicted: y + 0.1, Baseline: y - 0.4, Lower: y - 0.2, Upper: y + 0.3, Ready: true, Atoms: min(i, 128)}
		if i%10 == 9 {
			o.Lower = y + 0.05
		}
		if change != nil {
			change(i, &o)
		}
		r.Outcome(&o)
	}
	return r
}

func render(t *testing.T, r *Report, status agent.Status) string {
	var page strings.Builder
	require.NoError(t, r.Write(&page, status))
	for _, slip := range []string{"NaN", "Inf", "%!"} {
		assert.NotContains(t, page.String(), slip)
	}
	return page.String()
}

func TestFigures(t *testing.T) {
	const n = 4000
	page := render(t, filled(t, oneModel, n, func(i int, o *agent.Outcome) {
		switch {
		case i < 10:
			o.Ready, o.Lower, o.Upper = false, math.NaN(), math.NaN()
		case i == n-5:
			o.Actual, o.Glitch, o.Anomaly, o.Score = 65535, true, true, 1e5
		}
	}), agent.Status{})
	assert.Contains(t, page, "Error of the model (W)</th><td>0.1</td><td>0.1</td>")
	assert.Contains(t, page, "Error of the last value (W)</th><td>0.4</td><td>0.4</td>")
	assert.Contains(t, page, "Within the 90% interval</th><td>90%</td><td>90%</td>")
	assert.Contains(t, page, "Predictions checked</th><td>4,000</td><td>2,000</td>")
	assert.Len(t, regexp.MustCompile(`class="anomaly" d="M\d+,0h0"`).FindAllString(page, -1), 2, "the glitch is marked at the top of both plots")
	assert.NotContains(t, page, "0000</text>", "and stretches neither")
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		n      int
		change func(int, *agent.Outcome)
		want   string
	}{
		{500, nil, "Worth deploying.</strong> In the second half of the replay, its error was 75% lower than that of repeating the last reading.</p>"},
		{0, nil, "No prediction could be compared with a reading: y has not been heard from."},
		{1, nil, "Too early to tell"},
		{500, func(_ int, o *agent.Outcome) { o.Ready = false }, "Too early to tell"},
		{500, func(_ int, o *agent.Outcome) { o.Predicted = o.Actual + 0.38 }, "only 5% lower"},
		{500, func(_ int, o *agent.Outcome) { o.Predicted = o.Baseline }, "no lower than"},
		{500, func(_ int, o *agent.Outcome) { o.Predicted, o.Baseline = 0, -o.Actual }, "always guessing"},
		{500, func(_ int, o *agent.Outcome) { o.Upper = o.Lower }, "they held 0% of the readings, not the 90%"},
		{500, func(_ int, o *agent.Outcome) { *o = agent.Outcome{TargetTime: o.TargetTime, Ready: true} }, "never changed"},
	} {
		status := agent.Status{Models: map[string]agent.ModelStatus{"m": {Waiting: "y has not been heard from"}}}
		assert.Contains(t, render(t, filled(t, oneModel, c.n, c.change), status), c.want)
	}
}

func TestNothingGrowsWithTheData(t *testing.T) {
	n := 100_000
	if testing.Short() {
		n /= 10
	}
	short, long := filled(t, oneModel, 500, nil), filled(t, oneModel, n, nil)
	assert.InEpsilon(t, len(render(t, short, agent.Status{})), len(render(t, long, agent.Status{})), 0.05)
	assert.EqualValues(t, n, merged(long.models[0].overview()).time.count)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		for range n {
			long.Outcome(&agent.Outcome{})
		}
	}))
	assert.LessOrEqual(t, len(long.models[0].spans), maxSpans)
}

func TestNamesStayText(t *testing.T) {
	const name = `"><img src=x onerror=alert(1)>%d&`
	toml := strings.ReplaceAll("[sensor.'N']\nunit = 'N'\n[model.'N']\ntarget = 'N'\ninputs = ['N@1m']\nevery = '1m'\n[model.'N2']\ntarget = 'N'\nevery = '1m'\nhorizon = '1m'", "N", name)
	status := agent.ModelStatus{Waiting: name, SkippedFor: map[string]int64{name: 1}}
	page := render(t, filled(t, toml, 300, nil), agent.Status{Models: map[string]agent.ModelStatus{name: status, name + "2": status}})
	assert.NotContains(t, page, "<img")
	assert.Contains(t, page, "<h2>&#34;&gt;&lt;img src=x onerror=alert(1)&gt;%d&amp;</h2>")
	assert.Equal(t, 2, strings.Count(page, "<section"))
	assert.NotRegexp(t, `<script|<link|://|url\(`, page, "the page must stand alone")
}

func TestExtremesStayInsideThePlot(t *testing.T) {
	paths := regexp.MustCompile(` d="([^"]*)"`)
	inside := regexp.MustCompile(`^([M ](1000|\d{1,3}),(1000|\d{1,3})(h0|z)?)+$`)
	for _, scale := range []float64{0, 5e-324, 1e-9, 1e12, 1e308} {
		for _, offset := range []float64{0, -1e15} {
			page := render(t, filled(t, oneModel, 260, func(i int, o *agent.Outcome) {
				for _, x := range []*float64{&o.Actual, &o.Predicted, &o.Baseline, &o.Lower, &o.Upper} {
					*x = *x*scale + offset
				}
				o.TargetTime = int64(i%7-3) * int64(min(scale, 3e18))
			}), agent.Status{})
			found := paths.FindAllStringSubmatch(page, -1)
			require.GreaterOrEqual(t, len(found), 8)
			for _, path := range found {
				require.Regexp(t, inside, path[1])
			}
		}
	}
}

func TestLinesBreakAtGaps(t *testing.T) {
	c := chart{}
	for _, at := range []float64{0, 1, 2, 3, 4, 5, 100, 101} {
		c.points = append(c.points, span{time: one(at)})
	}
	assert.Equal(t, [][]int{{0, 1}, {3, 4, 5}, {6, 7}}, c.runs([]float64{1, 1, math.NaN(), 1, 1, 1, 1, 1}))
}

func TestMomentsMatchTheirDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var parts [3]moments
	var sum, squares float64
	for i := range 100 {
		x := random.NormFloat64() + float64(i%3)
		parts[i%3].merge(one(x))
		sum, squares = sum+x, squares+x*x
	}
	parts[0].merge(parts[1])
	parts[0].merge(parts[2])
	assert.InDelta(t, sum/100, parts[0].average(), 1e-12)
	assert.InDelta(t, math.Sqrt(squares/100), parts[0].rms(), 1e-12)
}

func TestTicks(t *testing.T) {
	labels := func(a axis) (text string) {
		for _, t := range a.ticks {
			text += t.label + ";"
		}
		return text
	}
	assert.Equal(t, "-0.2;0;0.2;0.4;", labels(valueAxis(-0.3, 0.45)))
	assert.Equal(t, "101325.1;101325.2;101325.3;", labels(valueAxis(101325.05, 101325.35)))
	assert.Equal(t, "18;19;20;21;22;", labels(valueAxis(20, 20)))
	zone := time.FixedZone("", 2*3600)
	start := float64(time.Date(2026, 3, 14, 17, 5, 0, 0, zone).Unix())
	assert.Equal(t, "18:00;15 Mar;06:00;12:00;", labels(timeAxis(start, start+86400, zone)))
	assert.Equal(t, "Apr 2026;Jul 2026;Oct 2026;Jan 2027;", labels(timeAxis(start, start+365*86400, zone)))
}

func TestWriteErrorsAreReturned(t *testing.T) {
	reader, writer := io.Pipe()
	full := errors.New("disk full")
	reader.CloseWithError(full)
	assert.ErrorIs(t, filled(t, oneModel, 10, nil).Write(writer, agent.Status{}), full)
}
