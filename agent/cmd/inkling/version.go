package main

import (
	"context"
	"flag"
	"fmt"
	"runtime"
)

// Release builds set these with -ldflags -X.
var version, commit = "devel", "unknown"

var versionCommand = command{
	name:    "version",
	summary: "Print the version, commit, architecture and vector instructions in use",
	example: "inkling version",
	setup: func(*flag.FlagSet) action {
		return func(_ context.Context, _ []string, std streams) error {
			_, err := fmt.Fprintf(std.out, "inkling %s, commit %s, %s/%s\n", version, commit, runtime.GOOS, runtime.GOARCH)
			return err
		}
	},
}
