// Bench measures Inkling beside its peers, and prints the tables of
// docs/performance.md. It runs in agent/rig, on Linux; see `make bench`.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/inkling-edge/inkling/mat"
)

var sections = map[string]func(*bench){
	"operations":   (*bench).operations,
	"portable":     (*bench).portable,
	"replay":       (*bench).replay,
	"scaling":      (*bench).scaling,
	"instructions": (*bench).instructions,
	"cycles":       (*bench).cycles,
}

func main() {
	var b bench
	flag.StringVar(&b.folder, "build", "../../bin/bench", "`folder` for the programs and data that it makes")
	flag.IntVar(&b.rounds, "rounds", 200, "short batches to take the best of, for each operation")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: bench [flags] operations|portable|replay|scaling|instructions|cycles...")
		flag.PrintDefaults()
		os.Exit(2)
	}
	flag.Parse()
	if flag.NArg() == 0 || b.rounds < 1 {
		flag.Usage()
	}
	for _, name := range flag.Args() {
		if sections[name] == nil {
			flag.Usage()
		}
	}
	b.folder = must(filepath.Abs(b.folder))
	check(os.MkdirAll(b.folder, 0o755))

	fmt.Printf("%s, %s, %s\n", processor(), mat.Instructions(), runtime.Version())
	for _, name := range flag.Args() {
		sections[name](&b)
	}
}

// processor names the machine, as far as Linux tells.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // the architecture will do without it
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.HasPrefix(key, "model name") || strings.HasPrefix(key, "Model") {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH
}
