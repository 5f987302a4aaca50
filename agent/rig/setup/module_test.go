package setup

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

const module = "github.com/inkling-edge/inkling"

// layers lists folders from the bottom up. A package belongs to the deepest folder that
// holds it, and may import only from that folder and from lower layers.
var layers = [][]string{
	{"mat"},
	{"ink"},
	{"ink/committee", "ink/paper"},
	{"ink/curve", "ink/monitor"},
	{"sensors"},
	{"sensors/history"},
	{"agent/config", "configs"},
	{"agent/internal/instant", "agent/internal/ring", "agent/internal/baseline"},
	{"agent/internal/timeline", "agent/internal/frames", "agent/internal/labels", "agent/internal/calendar"},
	{"agent/internal/jobs"},
	{"agent"},
	{"agent/internal/incidents"},
	{"agent/internal/summary", "agent/broker", "agent/store", "agent/report"},
	{"agent/internal/plan"},
	{"agent/internal/live", "agent/internal/starter"}, // what the commands wire together
	{"agent/internal/checkup"},
	{"agent/cmd"},
	{"cross"},
}

// unknownTo lists, for each stage of the engine, what lies below it and is still none of its business.
var unknownTo = map[string][]string{
	"agent":                   nil,
	"agent/internal/timeline": {"agent/config", "ink", "ink/committee"},
	"agent/internal/frames":   {"agent/config", "ink", "ink/committee"},
	"agent/internal/labels":   {"agent/config", "ink", "ink/committee", "sensors"},
	"agent/internal/jobs":     {"agent/config", "agent/internal/timeline", "sensors"},
}

func placeOf(pkg string) (folder string, layer int) {
	for i, folders := range layers {
		for _, f := range folders {
			if strings.HasPrefix(pkg+"/", module+"/"+f+"/") && len(f) > len(folder) {
				folder, layer = f, i
			}
		}
	}
	return folder, layer
}

// list returns the words of each line that `go list` prints for the root module.
func list(t *testing.T, arch string, args ...string) (lines [][]string) {
	cmd := withEnv(command(checkout, "go", append([]string{"list"}, args...)...), "GOOS=linux", "GOARCH="+arch, "CGO_ENABLED=1")
	for line := range strings.Lines(succeeds(t, cmd)) {
		lines = append(lines, strings.Fields(line))
	}
	return lines
}

func TestImportsPointDown(t *testing.T) {
	for _, arch := range []string{"amd64", "arm64", "arm"} {
		for _, words := range list(t, arch, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
			pkg, imports := words[0], words[1:]
			folder, layer := placeOf(pkg)
			assert.NotEmpty(t, folder, "%s is in no layer", pkg)
			assert.NotContains(t, imports, "C", pkg)
			for _, imported := range imports {
				if other, below := placeOf(imported); other != "" && other != folder {
					assert.Less(t, below, layer, "%s imports %s", pkg, imported)
				}
				if banned, ok := unknownTo[strings.TrimPrefix(pkg, module+"/")]; ok {
					assert.NotContains(t, []string{"os", "net", "log", "log/slog", "syscall"}, imported, "the engine does no I/O")
					assert.NotContains(t, banned, strings.TrimPrefix(imported, module+"/"), pkg)
				}
			}
		}
	}
}

func TestEveryPackageIsDocumented(t *testing.T) {
	for _, words := range list(t, "amd64", "-f", "{{if .GoFiles}}{{.ImportPath}} {{.Doc}}{{end}}", "./...") {
		assert.Greater(t, len(words), 1, "%s has no doc comment", words[0])
	}
}

func TestTheBinaryTakesNoOtherDependencies(t *testing.T) {
	modules := slices.Concat(list(t, "amd64", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", "./agent/cmd/inkling")...)
	assert.Equal(t, []string{
		"github.com/BurntSushi/toml",
		"github.com/eclipse/paho.mqtt.golang",
		"github.com/gorilla/websocket", // paho's
		module,
		"golang.org/x/net",
		"golang.org/x/sync", // paho's
		"golang.org/x/sys",
	}, slices.Compact(slices.Sorted(slices.Values(modules))))
}

func TestGoInstallFromAClone(t *testing.T) {
	testbed.Slow(t)
	git, clone, bin := testbed.Program(t, "git"), t.TempDir(), t.TempDir()
	head, err := command(checkout, git, "rev-parse", "--short=12", "HEAD").Output()
	if err != nil {
		testbed.Lacks(t, "git", "this copy of the source is not a git repository: "+err.Error())
	}
	succeeds(t, command("", git, "clone", "--depth=1", "file://"+checkout, clone))
	succeeds(t, withEnv(command(clone, "go", "install", "./agent/cmd/inkling"), "GOBIN="+bin, "GOFLAGS=-trimpath"))
	inkling := filepath.Join(bin, "inkling")
	assert.Contains(t, succeeds(t, command("", inkling, "version")), "commit "+strings.TrimSpace(string(head)))
	doesItsJob(t, inkling)
}

func TestAnotherModuleImportsInkAndMat(t *testing.T) {
	testbed.Slow(t)
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("module example.com/user\ngo 1.26.0\nrequire %[1]s v0.0.0\nreplace %[1]s => %[2]q\n", module, checkout))
	write(t, filepath.Join(dir, "go.sum"), read(t, checkout, "go.sum"))
	write(t, filepath.Join(dir, "main.go"), `package main

import (
	"fmt"

	_ "`+module+`/ink"
	"`+module+`/mat"
)

func main() { fmt.Println(mat.Dot([]float64{1, 2}, []float64{3, 4})) }
`)
	assert.Equal(t, "11", succeeds(t, command(dir, "go", "run", "-mod=mod", "-trimpath", ".")))
}
