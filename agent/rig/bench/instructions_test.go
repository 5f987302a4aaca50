package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTallyCountsTheFirstThreadBetweenTheMarks(t *testing.T) {
	const (
		listing = "----------------\nIN: main.f\n0x00010a00:  d503201f  nop\n0x00010a04:  d503201f  nop\n0x00010a08:  d65f03c0  ret\n\n"
		first   = "Trace 0: 0x7f0000000100 [0000000001009331/0000000000010a00/00000001/00000200] main.f\n"
		other   = "Trace 1: 0x7f0000000100 [0000000001009331/0000000000010a00/00000001/00000200] main.f\n"
		mark    = "Trace 0: 0x7f0000000200 [0000000001009331/0000000000020000/00000001/00000200] main.mark\n"
	)
	total, err := tally(strings.NewReader(listing + first + mark + first + other + first + mark + first))
	require.NoError(t, err)
	require.Equal(t, 6, total)

	_, err = tally(strings.NewReader(listing + mark + first))
	require.ErrorContains(t, err, "1 marks")
	_, err = tally(strings.NewReader(mark + first + mark))
	require.ErrorContains(t, err, "did not list")
}
