package config

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestExamplesAreReadyToRun(t *testing.T) {
	paths, err := filepath.Glob("../../configs/*.toml")
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), 4)
	for _, path := range paths {
		c, err := Load(path)
		require.NoError(t, err)
		assert.NoError(t, c.RequireModels())
		assert.NoError(t, c.RequireTopics())
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	reference, manual := readFile(t, "../../configs/reference.toml"), readFile(t, "../../docs/configuration.md")
	for _, s := range sections {
		for _, key := range s.keys {
			assert.Regexp(t, `(?m)^(# )?`+key+` = |[\[.]`+key+`[\].]`, reference)
			assert.Regexp(t, "`"+key+"`|[\\[.]"+key+`[\].]`, manual)
		}
	}
}

func TestReferenceShowsTrueDefaultsAndValidExamples(t *testing.T) {
	reference := readFile(t, "../../configs/reference.toml")
	commented := regexp.MustCompile(`(?m)^# \w+ = .*$`)
	defaults := commented.ReplaceAllStringFunc(reference, func(line string) string {
		if strings.Contains(line, "# example") {
			return line
		}
		return line[2:]
	})
	require.NotEqual(t, reference, defaults)
	assert.Equal(t, mustParse(t, reference), mustParse(t, defaults))

	all := commented.ReplaceAllStringFunc(reference, func(line string) string { return line[2:] })
	all = strings.NewReplacer(`"localhost"`, `"mqtts://localhost"`, "\npassword = ", "\n# ").Replace(all)
	assert.Equal(t, "client.key", mustParse(t, all).MQTT.KeyFile)
}
