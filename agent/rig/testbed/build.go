package testbed

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

// Root returns the top of the checkout. The working directory must be inside agent/rig.
var Root = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("finding the checkout: %w", err)
	}
	return filepath.Join(filepath.Dir(strings.TrimSpace(string(out))), "..", ".."), nil
})

// Build compiles inkling, static and stripped, and returns its path under bin/. Settings such as
// "GOARCH=arm" are added to the compiler's environment. Without any, INKLING_BINARY may name one to use instead.
func Build(settings ...string) (string, error) {
	if path := os.Getenv("INKLING_BINARY"); path != "" && len(settings) == 0 {
		return path, nil
	}
	root, err := Root()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(root, "bin", strings.Join(append([]string{"testbed"}, settings...), "-"))
	// Other test processes build and run the same path, so it is replaced in one step.
	path := filepath.Join(dir, "inkling")
	fresh := fmt.Sprintf("%s.%d", path, os.Getpid())
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", fresh, "./agent/cmd/inkling")
	cmd.Dir = root
	cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0"), settings...)
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building inkling: %w\n%s", err, out)
	}
	return path, os.Rename(fresh, path)
}
