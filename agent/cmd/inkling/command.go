package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
)

const (
	exitDone   = 0
	exitFailed = 1 // failed while running
	exitUsage  = 2 // bad usage, config or input file
)

// streams are a command's standard files: results go to out, all else to err.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

// A command is one verb of the binary.
type command struct {
	name     string
	summary  string
	operands string // as help shows them; empty when the command takes none
	example  string
	// setup declares the flags and returns the action that reads them.
	setup func(flags *flag.FlagSet) action
}

type action func(ctx context.Context, operands []string, std streams) error

// usageError marks a fault in the command line, the config or an input file.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

func (c command) execute(ctx context.Context, args []string, std streams) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.setup(flags)
	operands, err := parseInterleaved(flags, args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		c.printHelp(std.out, flags)
		return err
	case err != nil:
		return usageErrorf("%v (see inkling %s --help)", err, c.name)
	case c.operands == "" && len(operands) > 0:
		return usageErrorf("unexpected argument %q (see inkling %s --help)", operands[0], c.name)
	}
	return act(ctx, operands, std)
}

// parseInterleaved accepts flags before, between and after the operands.
func parseInterleaved(flags *flag.FlagSet, args []string) (operands []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if taken := len(args) - len(rest); len(rest) == 0 || taken > 0 && args[taken-1] == "--" {
			return append(operands, rest...), nil
		}
		operands, args = append(operands, rest[0]), rest[1:]
	}
}

func (c command) printHelp(w io.Writer, flags *flag.FlagSet) {
	var list strings.Builder
	flags.VisitAll(func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		dashes := "--"[:min(len(f.Name), 2)]
		fmt.Fprintf(&list, "  %-24s %s", dashes+f.Name+" "+value, usage)
		if value != "" && f.DefValue != "" && f.DefValue != "0" && f.DefValue != "0s" {
			fmt.Fprintf(&list, " (default %s)", f.DefValue)
		}
		list.WriteByte('\n')
	})
	fmt.Fprintf(w, "%s.\n\nUsage: inkling %s", c.summary, c.name)
	if list.Len() > 0 {
		fmt.Fprintf(w, " %s\n\n%s", strings.TrimSpace("[flags] "+c.operands), &list)
	} else {
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "\nExample:\n  %s\n", c.example)
}

// isTerminal reports whether a person is watching w, so that progress is worth showing.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
