package broker

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDisjointLeavesSeparateFiltersAlone(t *testing.T) {
	separate := []string{"a/b", "a/b/c", "a/c/#", "+/d", "$SYS/d"}
	assert.Equal(t, separate, disjoint(separate))
	assert.Equal(t, []string{"a/#"}, disjoint([]string{"a/b", "a/b", "a/#", "a"}))
}

func TestDisjointMatchesEveryTopicOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(levels ...string) string {
		path := make([]string, 1+random.IntN(3))
		for i := range path {
			path[i] = levels[random.IntN(len(levels))]
		}
		return strings.Join(path, "/")
	}
	toPattern := strings.NewReplacer("+", "[^/]*", "/#", "(/.*)?")
	matches := func(filters []string, topic string) (n int) {
		for _, filter := range filters {
			if regexp.MustCompile("^" + toPattern.Replace(filter) + "$").MatchString(topic) {
				n++
			}
		}
		return n
	}
	for range 150 {
		var filters []string
		for range 4 {
			filters = append(filters, draw("a", "b", "c", "+")+[]string{"", "", "/#"}[random.IntN(3)])
		}
		for range 10 {
			topic := draw("a", "b", "c")
			n := matches(disjoint(filters), topic)
			require.True(t, min(matches(filters, topic), 1) <= n && n <= 1, "%q matches %d of %q", topic, n, disjoint(filters))
		}
	}
}
