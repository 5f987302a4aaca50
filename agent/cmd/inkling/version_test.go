package main

import (
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVersionFallsBackOnBuildInfo(t *testing.T) {
	installed := describeBuild(&debug.BuildInfo{
		Main: debug.Module{Version: "v1.2.0"},
		Settings: []debug.BuildSetting{
			{Key: "GOARCH", Value: "arm"},
			{Key: "GOARM", Value: "6,hardfloat"},
			{Key: "vcs.revision", Value: "0123456789abcdef0123"},
		},
	})
	assert.Equal(t, build{"1.2.0", "0123456789ab", runtime.GOOS + "/armv6"}, installed)

	bare := describeBuild(&debug.BuildInfo{Main: debug.Module{Version: "(devel)"}})
	assert.Equal(t, build{"devel", "unknown", runtime.GOOS + "/" + runtime.GOARCH}, bare)
}
