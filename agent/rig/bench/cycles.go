package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// cycles models the hot loops on a Cortex-A53, with llvm-mca.
func (b *bench) cycles() {
	neon := b.buildGo(workerPackage, "", "GOARCH=arm64")
	purego := b.buildGo(workerPackage, "purego", "GOARCH=arm64")
	heading("Cortex-A53 cycles for each multiplication in the hot loops (modelled by llvm-mca, not timed)",
		"loop", "purego", "NEON", "purego ÷ NEON")
	for _, loop := range []struct{ name, portable, vector string }{
		{"kernel row", "addMulVecGo", "addMulVec"},
		{"exponential", "expGo", "exp"},
		{"solve", "subHalf", "solvePanels"},
		{"transposed solve", "subDotsGo", "subDots"},
		{"update", "sweepHalf", "sweep"},
		{"eviction", "sweepRowsGo", "sweepRows"},
		{"refresh", "subProductHalf", "subProduct"},
	} {
		portable, vector := model(hotLoop(purego, loop.portable)), model(hotLoop(neon, loop.vector+".abi0"))
		row(loop.name, figure(portable), figure(vector), figure(portable/vector))
	}
}

// hotLoop returns the instructions of the loop, in a function of mat, that has
// the largest share of multiplications.
func hotLoop(binary, function string) (best []string) {
	listing := output(exec.Command("llvm-objdump", "--no-show-raw-insn",
		"--disassemble-symbols="+module+"/mat."+function, binary))
	var addresses, code []string
	bestShare := 0.0
	for line := range strings.Lines(listing) {
		address, instruction, _ := strings.Cut(line, ":")
		instruction, _, _ = strings.Cut(instruction, " <")
		words := strings.Fields(instruction)
		if !strings.HasPrefix(line, " ") || len(words) == 0 {
			continue
		}
		addresses = append(addresses, "0x"+strings.TrimSpace(address))
		target := words[len(words)-1]
		if strings.HasPrefix(target, "0x") { // llvm-mca wants a label, and follows no branch
			words[len(words)-1] = "."
		}
		code = append(code, strings.Join(words, " "))
		if start := slices.Index(addresses, target); start >= 0 {
			if share := multiplications(code[start:]) / float64(len(code)-start); share > bestShare {
				best, bestShare = slices.Clone(code[start:]), share
			}
		}
	}
	if best == nil {
		check(fmt.Errorf("found no loop in %s", function))
	}
	return best
}

// multiplications counts products, fused or not, and two for a vector instruction.
func multiplications(code []string) (count float64) {
	for _, instruction := range code {
		name, operands, _ := strings.Cut(instruction, " ")
		if slices.Contains([]string{"fmul", "fnmul", "fmla", "fmls", "fmadd", "fmsub", "fnmadd", "fnmsub"}, name) {
			count++
			if strings.HasPrefix(operands, "v") {
				count++
			}
		}
	}
	return count
}

// model returns a loop's cycles for each multiplication.
func model(loop []string) float64 {
	const iterations = 100
	command := exec.Command("llvm-mca", "-mtriple=aarch64", "-mcpu=cortex-a53", fmt.Sprint("-iterations=", iterations))
	command.Stdin = strings.NewReader(strings.Join(loop, "\n"))
	_, rest, _ := strings.Cut(output(command), "Total Cycles:")
	cycles, _, _ := strings.Cut(rest, "\n")
	return must(strconv.ParseFloat(strings.TrimSpace(cycles), 64)) / iterations / multiplications(loop)
}
