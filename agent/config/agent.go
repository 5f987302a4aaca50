package config

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// read fills c from the file's top level.
func (c *Config) read(top table) {
	top.allow(topSection)
	c.Name = top.text("name", hostName())
	if advice := levelAdvice(c.Name); advice != "" {
		top.failf("name", "%s", advice)
	}
	c.Timezone = readTimezone(top)
	c.StateDir = top.text("state_dir", defaultStateDir())
	c.CheckpointEvery = top.period("checkpoint_every", 10*time.Minute)
	c.MemoryLimit = top.size("memory_limit", 32<<20, maxMemoryLimit)
	mqtt := top.child("mqtt")
	c.MQTT, c.Polls = readMQTT(mqtt, c.Name), readPolls(mqtt)
	c.HomeAssistant = readHomeAssistant(top.child("homeassistant"))

	for _, t := range top.named("sensor", maxSensors) {
		c.Sensors = append(c.Sensors, readSensor(t))
	}
	var bytes int64
	for _, t := range top.named("model", maxModels) {
		m := readModel(t, c.Sensors)
		c.Models = append(c.Models, m)
		if bytes += m.sizeCeiling(); bytes > math.MaxInt {
			t.failf("budget", "the models need more memory than a 32-bit system has, far past any memory_limit; lower budget or max_pending")
			bytes = 0
		}
	}
	for _, t := range top.named("monitor", maxMonitors) {
		c.Monitors = append(c.Monitors, readMonitor(t, c))
	}
}

func hostName() string {
	name, err := os.Hostname()
	if err != nil || levelAdvice(name) != "" {
		return "inkling"
	}
	return name
}

func readTimezone(top table) *time.Location {
	name := top.text("timezone", "Local")
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" {
		top.failf("timezone", `%q is not a time zone that this system knows; use a name such as "Europe/Berlin" or "UTC", and see that the tzdata package is installed`, name)
	}
	return zone
}

func defaultStateDir() string {
	systemd, _, _ := strings.Cut(os.Getenv("STATE_DIRECTORY"), ":")
	user := "/var/lib"
	if home, err := os.UserHomeDir(); err == nil {
		user = filepath.Join(home, ".local", "state")
	}
	if xdg := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(xdg) {
		user = xdg
	}
	return cmp.Or(systemd, filepath.Join(user, "inkling"))
}

func readHomeAssistant(t table) HomeAssistant {
	t.allow(homeAssistantSection)
	return HomeAssistant{Discovery: t.flag("discovery"), Prefix: t.topicPrefix("homeassistant")}
}
