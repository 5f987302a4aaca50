package testbed

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

var binaries sync.Map // joined settings to the function that builds them once

// Binary returns the path of inkling, built once in each test process. See Build.
func Binary(t testing.TB, settings ...string) string {
	t.Helper()
	build, _ := binaries.LoadOrStore(strings.Join(settings, " "),
		sync.OnceValues(func() (string, error) { return Build(settings...) }))
	path, err := build.(func() (string, error))()
	check(t, err)
	return path
}

// Slow leaves a test to `make test-all`.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("make test-all runs this")
	}
}

// Program returns the path of an installed program, or skips the test. See Lacks:
// the need is the program's name up to any hyphen, such as "mosquitto" or "qemu".
func Program(t testing.TB, name string) string {
	t.Helper()
	Slow(t)
	path, err := findProgram(name)
	if err != nil {
		need, _, _ := strings.Cut(name, "-")
		Lacks(t, need, name+" is not installed")
	}
	return path
}

// Lacks skips the test, or fails it if INKLING_REQUIRE_<NEED> or, as in CI, INKLING_REQUIRE_ALL is set.
func Lacks(t testing.TB, need, why string) {
	t.Helper()
	for _, variable := range []string{"INKLING_REQUIRE_" + strings.ToUpper(need), "INKLING_REQUIRE_ALL"} {
		if os.Getenv(variable) != "" {
			t.Fatalf("%s is set, but %s", variable, why)
		}
	}
	t.Skip(why)
}

// Shared returns the path of a file in the folder of outside data beside the checkout,
// or skips the test. See Lacks.
func Shared(t testing.TB, name string) string {
	t.Helper()
	root, err := Root()
	check(t, err)
	path := filepath.Join(root, "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		Lacks(t, "shared", "the outside data is absent: "+err.Error())
	}
	return path
}

// Embedded starts the embedded broker until the test ends.
func Embedded(t testing.TB) *Broker {
	t.Helper()
	b, err := NewEmbedded(t.TempDir())
	check(t, err)
	return started(t, b)
}

// Mosquitto starts Mosquitto until the test ends, or skips the test. See NewMosquitto and Program.
func Mosquitto(t testing.TB, extra ...string) *Broker {
	t.Helper()
	Program(t, "mosquitto")
	b, err := NewMosquitto(t.TempDir(), extra...)
	check(t, err)
	return started(t, b)
}

// EachBroker runs a subtest against the embedded broker and one against Mosquitto.
func EachBroker(t *testing.T, test func(*testing.T, *Broker)) {
	t.Run("embedded", func(t *testing.T) { test(t, Embedded(t)) })
	t.Run("mosquitto", func(t *testing.T) { test(t, Mosquitto(t)) })
}

// Connect dials the broker until the test ends. See Dial.
func Connect(t testing.TB, b *Broker, filters ...string) *Client {
	t.Helper()
	c, err := Dial(b.URL(), filters...)
	check(t, err)
	t.Cleanup(c.Close)
	return c
}

func started(t testing.TB, b *Broker) *Broker {
	t.Helper()
	check(t, b.Start())
	t.Cleanup(b.Stop)
	return b
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
