package rig

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// released holds what the binary of that commit read and wrote: its example configs, and the
// checkpoint and messages of an agent in Berlin that heard stampedRow 0 to 299. It must never change.
const released = "testdata/8de9db4/"

func stampedRow(i int) (topic, payload string) {
	a, b, y := row(i)
	return rowTopic, fmt.Sprintf(`{"time":%d,"a":%g,"b":%g,"y":%g}`, 1_700_000_000+i, a, b, y)
}

// upgrade starts this binary over the released checkpoint.
func (s *site) upgrade(zone string) *process {
	s.top, s.body = "timezone = '"+zone+"'", string(readFile(s.t, released+"inkling.toml"))
	require.NoError(s.t, os.MkdirAll(s.stateDir, 0o700))
	require.NoError(s.t, os.WriteFile(s.checkpoint(), readFile(s.t, released+"checkpoint"), 0o600))
	p, st := s.start()
	require.Equal(s.t, []int{300, 293}, []int{st.Models["y"].Samples, st.Models["ahead"].Samples})
	dialSensor(s.t, s.broker).burst(300, 320, stampedRow)
	return p
}

func TestAnUpgradeInPlaceGoesOnPredicting(t *testing.T) {
	eachSite(t, func(t *testing.T, s *site) {
		p := s.upgrade("Europe/Berlin")
		for i, line := range strings.Fields(string(readFile(t, released+"waiting.jsonl"))) {
			_, _, y := row(300 + i)
			want := outcome{y, decode[prediction](t, []byte(line)).Value}
			assert.Equal(t, want, decode[outcome](t, s.next("inkling/test/ahead/outcome").Payload), "the release's waiting predictions")
		}
		for range 20 {
			o := s.outcome()
			assert.True(t, s.prediction().Ready)
			assert.InDelta(t, o.Actual, o.Predicted, 1.2)
		}
		p.stop()
		assert.NotRegexp(t, "WARN|ERROR", p.log())
		assert.Equal(t, readFile(t, released+"checkpoint"), readFile(t, s.checkpoint()+".v1"))

		s.await(availabilityTopic, "offline")
		_, st := s.start()
		assert.Equal(t, 320, st.Models["y"].Samples)
	})
}

func TestAReleasedCheckpointFromAnotherZoneIsNoticed(t *testing.T) {
	s := embeddedSite(t)
	assert.Regexp(t, `another time zone.* model=ahead ahead_by=6h`, s.upgrade("America/New_York").log())
}

// assertFields checks that got has each field of want, with the same kind of value.
func assertFields(t *testing.T, path string, want, got any) {
	if want == nil {
		return
	}
	assert.IsType(t, want, got, path)
	wanted, _ := want.(map[string]any)
	present, _ := got.(map[string]any)
	for key := range wanted {
		if assert.Contains(t, present, key, path) {
			assertFields(t, path+"."+key, wanted[key], present[key])
		}
	}
}

func TestReleasedFieldsRemain(t *testing.T) {
	s := embeddedSite(t)
	link := s.interpose()
	s.upgrade("Europe/Berlin")
	plan, _, _ := execute(t, "check", "--json", "-c", s.config())
	messages := map[string][]byte{
		"waiting.jsonl": s.next("inkling/test/ahead/prediction").Payload, "outcome.json": s.next(outcomeTopic).Payload, "plan.json": []byte(plan),
	}
	link.cut()
	messages["status.json"] = s.next(statusTopic).Payload
	for name, got := range messages {
		want, _, _ := strings.Cut(string(readFile(t, released+name)), "\n")
		assertFields(t, name, decode[any](t, []byte(want)), decode[any](t, got))
	}
}

func TestReleasedConfigsRemainValid(t *testing.T) {
	paths, err := filepath.Glob(released + "configs/*.toml")
	require.NoError(t, err)
	require.Len(t, paths, 5)
	// The reference's commented keys count too.
	everyKey := regexp.MustCompile(`(?m)^# (\w+ = )`).ReplaceAllString(string(readFile(t, released+"configs/reference.toml")), "$1")
	everyKey = strings.NewReplacer(`"localhost"`, `"mqtts://localhost"`, "\npassword = ", "\n# ").Replace(everyKey)
	for _, path := range append(paths, writeFile(t, "every-key.toml", everyKey)) {
		_, stderr, status := execute(t, "check", "-c", path)
		assert.Zero(t, status, stderr)
	}
}
