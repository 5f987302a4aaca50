package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/inkling-edge/inkling/mat"
)

// Release builds set these with -ldflags -X. Others fall back on what the Go tool recorded.
var version, commit string

var versionCommand = command{
	name:    "version",
	summary: "Print the version, commit, architecture and vector instructions in use",
	example: "inkling version",
	setup: func(*flag.FlagSet) action {
		return func(_ context.Context, _ []string, std streams) error {
			b := thisBuild()
			_, err := fmt.Fprintf(std.out, "inkling %s, commit %s, %s, %s, vector instructions: %s\n",
				b.version, b.commit, b.platform, runtime.Version(), mat.Instructions())
			return err
		}
	},
}

// A build says where the running binary came from.
type build struct{ version, commit, platform string }

func thisBuild() build {
	info, _ := debug.ReadBuildInfo()
	return describeBuild(cmp.Or(info, &debug.BuildInfo{}))
}

func describeBuild(info *debug.BuildInfo) build {
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	module := strings.TrimPrefix(strings.Trim(info.Main.Version, "()"), "v")
	revision := settings["vcs.revision"]
	platform := runtime.GOOS + "/" + cmp.Or(settings["GOARCH"], runtime.GOARCH)
	if level, _, _ := strings.Cut(settings["GOARM"], ","); level != "" {
		platform += "v" + level
	}
	return build{
		version:  cmp.Or(version, module, "devel"),
		commit:   cmp.Or(commit, revision[:min(len(revision), 12)], "unknown"),
		platform: platform,
	}
}
