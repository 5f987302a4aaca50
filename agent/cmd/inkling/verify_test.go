package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/inkling-edge/inkling/ink/paper"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func verifyTable(t *testing.T, table string, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = execute(t.Context(), append([]string{"verify", "-"}, args...), streams{strings.NewReader(table), &out, &errs})
	return status, out.String(), errs.String()
}

// twoClusters has 20 rows at each of two distant points, so K is two blocks of ones.
func twoClusters() string {
	table := "time,x,note,y\n"
	for i := range 40 {
		table += fmt.Sprintf("2026-01-01T00:%02d:00Z,%d,fine,%d\n", i, 100*(i%2), 11*(i%2))
	}
	return table + "2026-01-01T01:00:00Z,,gap,3\n"
}

func TestVerifyJSON(t *testing.T) {
	status, stdout, stderr := verifyTable(t, twoClusters(), "--json", "--target", "Y", "--bandwidth", "1", "--budget", "100000")
	require.Equal(t, exitDone, status, stderr)
	assert.Contains(t, stderr, "rows skipped for a missing value: 1")
	lines := strings.Split(strings.TrimSpace(stdout), "\n")
	require.Len(t, lines, 16)
	for i, name := range []string{"batch-exact", "oracle", "estimate", "bounded"} {
		var line map[string]any
		require.NoError(t, json.Unmarshal([]byte(lines[12+i]), &line))
		assert.Subset(t, line, map[string]any{"algorithm": name, "t": 40.0, "columns": 40.0, "bound": 4.0, "holds": true})
		assert.InDelta(t, 2*20.0/22, line["deff"], 1e-9)
		assert.InDelta(t, 5.5*2/22, line["exact_rmse"], 1e-9)
		assert.Positive(t, line["deff_estimate"])
		assert.Positive(t, line["budget_required"])
		if name == "oracle" {
			assert.InDelta(t, 2*20.0/22, line["error"], 1e-9)
		}
	}
}

func TestVerifyReportsABreakdown(t *testing.T) {
	status, stdout, _ := verifyTable(t, twoClusters(), "--budget", "1", "--rows", "32")
	assert.Equal(t, exitDone, status)
	assert.Contains(t, stdout, "32 rows of x, y\n")
	assert.Regexp(t, `at row 32 +no +no +broke down +no\n\nestimate broke down at step \d+: `, stdout)

	_, stdout, stderr := verifyTable(t, twoClusters(), "--budget", "1", "--algorithm", "estimate", "--json")
	assert.Regexp(t, `"t":40,"columns":0,.*"deff_estimate":null,.*"holds":false,.*"broke_down_at":\d+}\n$`, stdout)
	assert.Contains(t, stderr, "estimate broke down at step")
}

func TestVerifyUsageErrors(t *testing.T) {
	for _, c := range []struct{ table, args, want string }{
		{twoClusters(), "--epsilon 1 --delta 0", "--epsilon must lie between 0 and 1, both excluded\n--delta"},
		{twoClusters(), "--algorithm best", "use batch-exact, oracle"},
		{twoClusters(), "--bandwidth 0", "--bandwidth must be above 0"},
		{twoClusters(), "--rows 9999", "--rows must be"},
		{twoClusters(), "--target note", `not among the numeric columns, ["x" "y"]`},
		{twoClusters(), "more.csv", "name one table"},
		{"y\n1\n2\n", "--target y", "no numeric column"},
		{"a,b\n1,\n,2\n", "", "no row has a number in every"},
		{"a,b\n" + strings.Repeat("1,2\n", paper.MaxSamples+1), "", "more than 5000 rows, the limit for an exact kernel matrix; --rows"},
	} {
		status, stdout, stderr := verifyTable(t, c.table, strings.Fields(c.args)...)
		assert.Equal(t, exitUsage, status, c.args)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, c.want)
	}
}
