// Package testbed provides what the demo and the black-box tests stand on:
// MQTT brokers on loopback, a plain client, and the built binary.
package testbed

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const (
	loopback = "127.0.0.1"
	// longestWait bounds every wait. It is long because test machines are often busy.
	longestWait = 30 * time.Second
)

// A Broker is an MQTT broker that keeps one loopback port through stops and starts.
type Broker struct {
	Port   int
	launch func() (stop func(), err error)
	stop   func() // nil while stopped
}

// Addr returns the broker's host and port.
func (b *Broker) Addr() string { return fmt.Sprintf("%s:%d", loopback, b.Port) }

// URL returns the broker's address as a config names it.
func (b *Broker) URL() string { return "tcp://" + b.Addr() }

// Start returns once the broker accepts connections.
func (b *Broker) Start() (err error) {
	if b.stop == nil {
		b.stop, err = b.launch()
	}
	return err
}

// Stop returns once the port is closed.
func (b *Broker) Stop() {
	if b.stop != nil {
		b.stop()
		b.stop = nil
	}
}

// FreePort returns a loopback port that nothing listens on.
func FreePort() (int, error) {
	listener, err := net.Listen("tcp", loopback+":0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}

// NewEmbedded returns a stopped broker that runs in this process and keeps its store in dir.
func NewEmbedded(dir string) (*Broker, error) {
	port, err := FreePort()
	if err != nil {
		return nil, err
	}
	return &Broker{Port: port, launch: func() (func(), error) { return launchEmbedded(dir, port) }}, nil
}

func launchEmbedded(dir string, port int) (stop func(), err error) {
	nats, err := server.NewServer(&server.Options{
		ServerName: "testbed",
		Host:       loopback,
		Port:       server.RANDOM_PORT,
		NoLog:      true,
		NoSigs:     true,
		JetStream:  true, // MQTT sessions and retained messages live there
		StoreDir:   dir,
		MQTT:       server.MQTTOpts{Host: loopback, Port: port},
	})
	if err != nil {
		return nil, err
	}
	stop = func() {
		nats.Shutdown()
		nats.WaitForShutdown()
	}
	nats.Start()
	if !nats.ReadyForConnections(longestWait) {
		stop()
		return nil, fmt.Errorf("the embedded broker did not start on port %d", port)
	}
	return stop, nil
}

// NewMosquitto returns a stopped Mosquitto that keeps its config and log in dir.
// It allows anonymous clients unless one of the extra config lines says otherwise.
// The error wraps exec.ErrNotFound if Mosquitto is not installed.
func NewMosquitto(dir string, extra ...string) (*Broker, error) {
	program, err := findProgram("mosquitto")
	if err != nil {
		return nil, err
	}
	port, err := FreePort()
	if err != nil {
		return nil, err
	}
	me, err := user.Current()
	if err != nil {
		return nil, err
	}
	lines := append([]string{
		"user " + me.Username, // root would become "mosquitto", who cannot read a test's files
		"allow_anonymous true",
		fmt.Sprintf("listener %d %s", port, loopback),
	}, extra...)
	config := filepath.Join(dir, "mosquitto.conf")
	if err := os.WriteFile(config, []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
		return nil, err
	}
	return &Broker{Port: port, launch: func() (func(), error) { return launchMosquitto(program, config) }}, nil
}

func launchMosquitto(program, config string) (stop func(), err error) {
	log, err := os.Create(filepath.Join(filepath.Dir(config), "mosquitto.log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd := exec.Command(program, "-c", config)
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // the log says why
		close(exited)
	}()
	stop = func() {
		_ = cmd.Process.Kill() // it may have ended already
		<-exited
	}
	for deadline := time.After(longestWait); ; {
		text, _ := os.ReadFile(log.Name())
		if strings.Contains(string(text), " running\n") { // logged once every listener is open
			return stop, nil
		}
		select {
		case <-time.After(5 * time.Millisecond):
			continue
		case <-exited:
		case <-deadline:
			stop()
		}
		text, _ = os.ReadFile(log.Name())
		return nil, fmt.Errorf("mosquitto did not start:\n%s", text)
	}
}

// findProgram also looks where daemons live, which is not on a user's PATH.
func findProgram(name string) (string, error) {
	for _, candidate := range []string{name, "/usr/sbin/" + name, "/usr/local/sbin/" + name, "/opt/homebrew/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s: %w", name, exec.ErrNotFound)
}
