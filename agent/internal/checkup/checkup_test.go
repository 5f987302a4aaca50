package checkup

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/config"
	"github.com/inkling-edge/inkling/agent/internal/live"
)

func TestEachTroubleGetsItsAdvice(t *testing.T) {
	cfg, err := config.Parse("t", []byte("name = 'pi'\ntimezone = 'UTC'\n[sensor.s]\ntopic = 'in'\n[monitor.m]\nsensors = 's'"))
	require.NoError(t, err)
	const scored = `"ready":true,"best_baseline":"the last value","best_baseline_error":2,"samples":900`
	for status, want := range map[string]string{
		`"sensors":{"s":{"age":5,"readings":1}}`:                                                `sensors heard\ts$`,
		`"sensors":{"s":{}}`:                                                                    `never heard on in\n\t→ check its topic`,
		`"sensors":{"s":{}},"refused_topics":["in"]`:                                            `refused .*\n.*access rules`,
		`"sensors":{"s":{"bad":3}}`:                                                             `3 of its messages .*\n.*field and format`,
		`"sensors":{"s":{"age":9000,"readings":1}}`:                                             `silent for 3h\n.*battery`,
		`"sensors":{"s":{"age":1,"unavailable":4}}`:                                             `unavailable\n.*min, max`,
		`"models":{"m":{"error":1,` + scored + `}}`:                                             `beside 2 for the last value: 50% lower$`,
		`"models":{"m":{"error":3,` + scored + `}}`:                                             `worse\n.*add inputs`,
		`"models":{"m":{"error":1,"budget":64,"budget_too_small":true,` + scored + `}}`:         `budget = 128`,
		`"models":{"m":{"waiting":"s is unavailable","skipped":2,` + scored + `}}`:              `not predicting: s is unavailable\n.*fill_missing`,
		`"monitors":{"m":{"state":"alarm","since":"2026-03-02T04:05:00Z","text":"s is stuck"}}`: `alarm since 2 Mar 04:05: s is stuck\n`,
		`"checkpoint":{"error":"no space"}`:                                                     `cannot save: no space\n(.|\n)*m is in the config, but not running`,
	} {
		var s live.Status
		require.NoError(t, json.Unmarshal([]byte("{"+status+"}"), &s))
		assert.Regexp(t, want, strings.Join(Lines(Of(cfg, &s, time.Now())), "\n"))
	}
}
