package main

import (
	"bufio"
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/inkling-edge/inkling/agent/rig/bench/workload"
)

// instructions counts what a step executes on ARM, under qemu.
func (b *bench) instructions() {
	neon := b.buildGo(workerPackage, "", "GOARCH=arm64")
	armv6 := b.buildGo(workerPackage, "", "GOARCH=arm", "GOARM=6")
	heading("ARM instructions a step (counted under qemu, not timed)", "model", "ARMv6", "arm64")
	for _, model := range models {
		engine, rows := must(workload.NewEngine(model, workload.Budget)), workload.Stream(0, workload.TrainingRows)
		for i := range rows {
			engine.Step(&rows[i])
		}
		state := engine.AppendState(nil)
		row(model, figure(count("qemu-arm", armv6, model, state)), figure(count("qemu-aarch64", neon, model, state)))
	}
}

// count returns the instructions a step that a worker executes.
func count(qemu, worker, model string, state []byte) float64 {
	command := exec.Command(qemu, "-d", "in_asm,exec,nochain", "-dfilter", logged(worker), "-D", "/dev/stdout", worker, model)
	// A signal would leave a block of instructions logged but unfinished.
	command.Env = append(os.Environ(), "GODEBUG=asyncpreemptoff=1", "GOMAXPROCS=1", "GOGC=off")
	command.Stdin, command.Stderr = bytes.NewReader(state), os.Stderr
	log := must(command.StdoutPipe())
	check(command.Start())
	total, err := tally(patient{log})
	check(errors.Join(err, command.Wait()))
	return float64(total) / workload.CountedRows
}

// logged returns the addresses for qemu to log: all but the code that decodes
// saved state, which no step runs and which would fill most of the log.
func logged(worker string) string {
	file := must(elf.Open(worker))
	defer file.Close()
	var first, end uint64 = math.MaxUint32, 0
	for _, symbol := range must(file.Symbols()) {
		if elf.ST_TYPE(symbol.Info) == elf.STT_FUNC && strings.HasPrefix(symbol.Name, module+"/ink/state.") {
			first, end = min(first, symbol.Value), max(end, symbol.Value+symbol.Size)
		}
	}
	return fmt.Sprintf("0..%#x,%#x..0xffffffff", first-1, end)
}

// A patient reader lets a pipe fill. Waking for each of millions of lines would
// take most of the time.
type patient struct{ pipe io.Reader }

func (p patient) Read(buffer []byte) (int, error) {
	time.Sleep(500 * time.Microsecond)
	return p.pipe.Read(buffer)
}

// tally reads qemu's log, which lists a block's instructions when it is first
// translated and has a Trace line whenever it runs. It adds up the first thread's
// blocks between the two calls of main.mark.
func tally(log io.Reader) (total int, err error) {
	lengths := map[string]*int{} // by a block's address, without leading zeros
	var listing *int
	marks := 0
	lines := bufio.NewScanner(log)
	lines.Buffer(make([]byte, 1<<20), 1<<20)
	for lines.Scan() {
		switch line := lines.Bytes(); {
		case bytes.HasSuffix(line, []byte("] main.mark")):
			marks++
		case marks == 1 && bytes.HasPrefix(line, []byte("Trace 0:")):
			_, rest, _ := bytes.Cut(line, []byte("/"))
			address, _, _ := bytes.Cut(rest, []byte("/"))
			if length := lengths[string(bytes.TrimLeft(address, "0"))]; length != nil {
				total += *length
			} else {
				err = fmt.Errorf("qemu did not list the block of %q", line)
			}
		case bytes.HasPrefix(line, []byte("IN:")):
			listing = nil
		case bytes.HasPrefix(line, []byte("0x")):
			if listing == nil {
				address, _, _ := strings.Cut(string(line), ":")
				listing = new(int)
				lengths[strings.TrimLeft(address, "0x")] = listing
			}
			*listing++
		}
	}
	if marks != 2 {
		err = fmt.Errorf("qemu's log has %d marks, not 2", marks)
	}
	return total, errors.Join(err, lines.Err())
}
