// Worker is the part of the benchmark that is built more than once: with and
// without assembly, and for ARM.
//
// Without arguments it times mat: for each line "OPERATION SIZE" on stdin it
// prints nanoseconds per call. With a model's name it reads that model's trained
// state from stdin and goes on with the stream, for an emulator to count.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

// Only the first thread's instructions are counted.
func init() { runtime.LockOSThread() }

func main() {
	var err error
	if len(os.Args) > 1 {
		err = resume(os.Args[1])
	} else {
		err = serve()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func serve() error {
	timer, requests := workload.Library(workload.Mat).Timer(), bufio.NewReader(os.Stdin)
	for {
		var name string
		var size int
		if _, err := fmt.Fscanln(requests, &name, &size); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		nanoseconds, err := timer(name, size)
		if err != nil {
			return err
		}
		fmt.Println(nanoseconds)
	}
}

func resume(model string) error {
	state, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	engine, err := workload.NewEngine(model, workload.Budget)
	if err != nil {
		return err
	}
	if discarded, err := engine.Restore(state); err != nil || len(discarded) > 0 {
		return fmt.Errorf("the state was not restored: %v %v", discarded, err)
	}
	rows := workload.Stream(workload.TrainingRows, workload.CountedRows)
	mark()
	for i := range rows {
		engine.Step(&rows[i])
	}
	mark()
	if engine.Predictions != len(rows) {
		return fmt.Errorf("%d rows gave %d predictions", len(rows), engine.Predictions)
	}
	return nil
}

// mark shows in the emulator's log, where it starts and ends the count.
//
//go:noinline
func mark() {}
