package main

import (
	"errors"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVersionsRiseWithHistory(t *testing.T) {
	history := []struct{ got, want string }{
		{versionAt("", "", "", false), "0.0.0"},
		{versionAt("", "9", "ffffffffffff", false), "0.0.0+9.gfffffff"},
		{versionAt("", "10", "000000000000", false), "0.0.0+10.g0000000"},
		{versionAt("1.0.0-rc1", "0", "aaaaaaaaaaaa", false), "1.0.0~rc1"},
		{versionAt("1.0.0", "0", "aaaaaaaaaaaa", false), "1.0.0"},
		{versionAt("1.0.0", "0", "aaaaaaaaaaaa", true), "1.0.0+0.gaaaaaaa.modified"},
		{versionAt("1.0.0", "1", "bbbbbbbbbbbb", false), "1.0.0+1.gbbbbbbb"},
	}
	for i, v := range history {
		assert.Equal(t, v.want, v.got)
		assert.Regexp(t, debianVersion, v.got)
		if i > 0 {
			err := exec.Command("dpkg", "--compare-versions", history[i-1].got, "lt", v.got).Run()
			assert.True(t, err == nil || errors.Is(err, exec.ErrNotFound), "dpkg does not sort %s last", v.got)
		}
	}
}

func TestAnOversizeBinaryIsRefused(t *testing.T) {
	assert.ErrorContains(t, checkBinary(make([]byte, maxBinaryBytes+1)), "the limit is 9000000")
}
