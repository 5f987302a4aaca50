package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

// A bench holds what the sections share. Its methods exit on any failure, since
// half a comparison is of no use.
type bench struct {
	folder string // for what is built
	rounds int
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// output runs a command and returns what it printed.
func output(command *exec.Cmd) string {
	var complaints strings.Builder
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		check(fmt.Errorf("%v: %w\n%s\ndocs/performance.md lists the tools needed", command, err, &complaints))
	}
	return string(out)
}

// buildGo builds a package with settings such as GOARCH=arm64 and returns its path.
func (b *bench) buildGo(pkg, tags string, settings ...string) string {
	path := filepath.Join(b.folder, strings.Join(append([]string{filepath.Base(pkg), tags}, settings...), "-"))
	command := exec.Command("go", "build", "-tags", tags, "-o", path, pkg)
	command.Env = append(os.Environ(), settings...)
	output(command)
	return path
}

// buildPeer compiles peers/NAME.cpp, unless that was done since it last changed.
func (b *bench) buildPeer(name string, flags ...string) string {
	source, path := filepath.Join("bench", "peers", name+".cpp"), filepath.Join(b.folder, name)
	if !newer(path, source) || !newer(path, filepath.Join("bench", "peers", "serve.h")) {
		arguments := strings.Fields("-std=c++17 -O3 -march=native -DNDEBUG -Wall -Wextra -Werror")
		output(exec.Command("g++", append(append(arguments, "-o", path, source), flags...)...))
	}
	return path
}

func newer(path, source string) bool {
	built, err := os.Stat(path)
	return err == nil && built.ModTime().After(must(os.Stat(source)).ModTime())
}

// oneCore returns a command that runs on the core where everything is timed.
func oneCore(path string, arguments ...string) *exec.Cmd {
	command := exec.Command("taskset", append([]string{"-c", "0", path}, arguments...)...)
	command.Env = append(os.Environ(), "GOMAXPROCS=1", "OPENBLAS_NUM_THREADS=1")
	return command
}

// pin moves this process to that core, until the function returned is called.
func pin() (release func()) {
	pid := strconv.Itoa(os.Getpid())
	report := strings.Fields(output(exec.Command("taskset", "-p", pid)))
	output(exec.Command("taskset", "-a", "-p", "-c", "0", pid))
	return func() { output(exec.Command("taskset", "-a", "-p", report[len(report)-1], pid)) }
}

// contestant starts a program that times operations on request. It ends when
// this process does.
func contestant(path string) workload.Timer {
	command := oneCore(path)
	command.Stderr = os.Stderr
	requests, answers := must(command.StdinPipe()), bufio.NewReader(must(command.StdoutPipe()))
	check(command.Start())
	return func(name string, size int) (nanoseconds float64, err error) {
		if _, err = fmt.Fprintln(requests, name, size); err == nil {
			_, err = fmt.Fscanln(answers, &nanoseconds)
		}
		if err != nil {
			return 0, fmt.Errorf("%s, %s at %d: %w", filepath.Base(path), name, size, err)
		}
		return nanoseconds, nil
	}
}
