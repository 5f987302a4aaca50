// Inkling listens to sensors over MQTT, learns from them as they speak, and
// publishes predictions with intervals, in a fixed amount of memory.
//
// Run "inkling --help" for the commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

// commands lists what the binary can do, in the order that help shows it.
var commands = []command{
	runCommand,
	statusCommand,
	checkCommand,
	replayCommand,
	watchCommand,
	verifyCommand,
	initCommand,
	versionCommand,
}

func main() {
	os.Exit(execute(context.Background(), os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr}))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, std streams) int {
	if len(args) == 0 {
		printOverview(std.err)
		return exitUsage
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		if len(args) == 0 {
			printOverview(std.out)
			return exitDone
		}
		name, args = args[0], []string{"--help"}
	case "-version", "--version":
		name = "version"
	}
	for _, c := range commands {
		if c.name == name {
			return exitStatus(c.execute(ctx, args, std), name, std.err)
		}
	}
	fmt.Fprintf(std.err, "inkling: there is no command %q\n\n", name)
	printOverview(std.err)
	return exitUsage
}

func exitStatus(err error, name string, stderr io.Writer) int {
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return exitDone
	}
	fmt.Fprintf(stderr, "inkling %s: %v\n", name, err)
	if errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailed
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Inkling learns from MQTT sensors and publishes predictions with intervals.\n\nUsage: inkling COMMAND [flags]\n\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-8s %s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\nEach command has --help. For example:\n  inkling replay --help\n")
}
