package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/inkling-edge/inkling/ink/paper"
	"github.com/inkling-edge/inkling/sensors/history"
)

var verifyCommand = command{
	name:     "verify",
	summary:  "Run the paper's algorithms on a table, and test their guarantees against the exact kernel matrix",
	operands: "DATA.csv",
	example:  "inkling verify --rows 2000 --target power plant.csv",
	setup: func(flags *flag.FlagSet) action {
		v := &verification{flags: flags, files: dataFlags(flags)}
		flags.StringVar(&v.algorithm, "algorithm", "all", "run only `NAME`: batch-exact, oracle, estimate or bounded")
		flags.Int64Var(&v.Budget, "budget", 128, "sampling budget `Q`, the paper's q̄")
		flags.Float64Var(&v.Gamma, "gamma", 2, "regularisation `γ`; the theorems assume more than 1")
		flags.Float64Var(&v.Epsilon, "epsilon", 0.5, "accuracy `ε`, between 0 and 1")
		flags.Float64Var(&v.Delta, "delta", 0.1, "chance `δ` that a guarantee may fail")
		flags.Float64Var(&v.Bandwidth, "bandwidth", 0, "the Gaussian kernel's `WIDTH` on raw values (default 1.4·√inputs, on standardised ones)")
		flags.Uint64Var(&v.Seed, "seed", 1, "seed `N` of the random draws")
		flags.StringVar(&v.target, "target", "", "regress `COLUMN` on the others")
		flags.IntVar(&v.rows, "rows", 0, fmt.Sprintf("take the first `N` complete rows (at most %d)", paper.MaxSamples))
		flags.BoolVar(&v.json, "json", false, "print a JSON line for each algorithm and checked step")
		return v.run
	},
}

// A verification is one run of the verify command.
type verification struct {
	paper.Experiment
	flags             *flag.FlagSet
	files             *history.Options
	algorithm, target string
	rows              int
	json              bool
	inputs            []string // names of the columns used
}

func (v *verification) run(ctx context.Context, operands []string, std streams) error {
	if len(operands) != 1 {
		return usageErrorf("name one table, as in: inkling verify data.csv")
	}
	if err := v.checkFlags(); err != nil {
		return usageError{err}
	}
	if err := v.read(operands[0], std); err != nil {
		return usageError{err}
	}
	if v.Gamma <= 1 {
		fmt.Fprintln(std.err, "note: the paper proves its theorems only for --gamma above 1")
	}
	progress := newProgress(std.err, "verifying")
	v.Progress = progress.show
	checks, err := paper.Verify(ctx, v.Experiment)
	progress.clear()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return usageErrorf("%s: %w", operands[0], err)
	case v.json:
		return v.printJSON(std, checks)
	}
	return v.printTable(std.out, checks)
}

func (v *verification) checkFlags() error {
	var faults []error
	if all, ok := v.Validate().(interface{ Unwrap() []error }); ok {
		for _, err := range all.Unwrap() {
			faults = append(faults, fmt.Errorf("--%w", err)) // each starts with its setting, whose name the flag has
		}
	}
	v.Algorithms = []paper.Algorithm{paper.AlgorithmBatchExact, paper.AlgorithmOracle, paper.AlgorithmEstimate, paper.AlgorithmBounded}
	if i := slices.Index(v.Algorithms, paper.Algorithm(v.algorithm)); i >= 0 {
		v.Algorithms = v.Algorithms[i : i+1]
	} else if v.algorithm != "all" {
		faults = append(faults, fmt.Errorf("--algorithm %q is unknown; use batch-exact, oracle, estimate, bounded or all", v.algorithm))
	}
	v.flags.Visit(func(given *flag.Flag) {
		if given.Name == "bandwidth" && !(v.Bandwidth > 0 && v.Bandwidth <= math.MaxFloat64) {
			faults = append(faults, errors.New("--bandwidth must be above 0; leave it out to have one chosen"))
		}
		if given.Name == "rows" && (v.rows < 1 || v.rows > paper.MaxSamples) {
			faults = append(faults, fmt.Errorf("--rows must be from 1 to %d", paper.MaxSamples))
		}
	})
	return errors.Join(faults...)
}

// read loads the table's complete rows.
func (v *verification) read(path string, std streams) error {
	v.files.Stdin = std.in
	table, err := history.OpenColumns(path, *v.files)
	if err != nil {
		return err
	}
	defer table.Close()
	target, err := v.chooseColumns(table)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	incomplete := 0
	for v.rows == 0 || len(v.Samples) < v.rows {
		row, err := table.Next()
		if err == io.EOF {
			break
		}
		switch {
		case err != nil:
			return err
		case slices.ContainsFunc(row, math.IsNaN):
			incomplete++
		case len(v.Samples) == paper.MaxSamples:
			return fmt.Errorf("%s has more than %d rows, the limit for an exact kernel matrix; --rows 2000 takes the first 2000", path, paper.MaxSamples)
		case target >= 0:
			v.Labels = append(v.Labels, row[target])
			v.Samples = append(v.Samples, slices.Concat(row[:target], row[target+1:]))
		default:
			v.Samples = append(v.Samples, slices.Clone(row))
		}
	}
	for _, warning := range table.Warnings() {
		fmt.Fprintln(std.err, "warning:", warning)
	}
	if len(v.Samples) == 0 {
		return fmt.Errorf("%s: no row has a number in every one of the columns %q", path, table.Names())
	}
	if incomplete > 0 {
		fmt.Fprintf(std.err, "warning: %s: rows skipped for a missing value: %d\n", path, incomplete)
	}
	return nil
}

// chooseColumns notes the inputs' names, and returns the target's index or -1.
func (v *verification) chooseColumns(table *history.Columns) (target int, err error) {
	target, v.inputs = -1, slices.Clone(table.Names())
	if v.target != "" {
		if target = table.Index(v.target); target < 0 {
			return 0, fmt.Errorf("--target %q is not among the numeric columns, %q", v.target, v.inputs)
		}
		v.inputs = slices.Delete(v.inputs, target, target+1)
	}
	if len(v.inputs) == 0 {
		return 0, errors.New("there is no numeric column to use as an input")
	}
	return target, nil
}
