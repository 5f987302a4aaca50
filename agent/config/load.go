package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Load reads the file at path. Relative paths inside it start from the file's
// folder, so that a shell and a service find the same files.
func Load(path string) (*Config, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	c, err := Parse(path, data)
	if err != nil {
		return nil, err
	}
	for _, p := range []*string{&c.StateDir, &c.MQTT.PasswordFile, &c.MQTT.CAFile, &c.MQTT.CertFile, &c.MQTT.KeyFile} {
		*p = resolvePath(filepath.Dir(path), *p)
	}
	return c, nil
}

func resolvePath(folder, path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

// Parse reads the contents of a config file called name. Its error has a line
// for each fault, and never holds a password. Neither a model nor a topic is
// required: see [Config.RequireModels] and [Config.RequireTopics].
func Parse(name string, data []byte) (*Config, error) {
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("%s: too large for a config (over %d KiB); is it the right file?", name, maxFileBytes>>10)
	}
	doc := &document{}
	c := &Config{file: name}
	if values, ok := doc.parse(data); ok {
		c.read(table{doc: doc, values: values})
	}
	if len(doc.faults) == 0 {
		return c, nil
	}
	slices.SortStableFunc(doc.faults, func(a, b fault) int { return cmp.Compare(a.line, b.line) })
	var errs []error
	for _, f := range doc.faults {
		errs = append(errs, f.in(name))
	}
	if doc.unlisted > 0 {
		errs = append(errs, fmt.Errorf("%s: and %d more", name, doc.unlisted))
	}
	return nil, errors.Join(errs...)
}

// RequireModels fails if there is nothing to predict or to monitor.
func (c *Config) RequireModels() error {
	if len(c.Names()) > 0 {
		return nil
	}
	return fault{key: "model", advice: `there is none; add a [model.NAME] table with target = "SENSOR", or a [monitor.NAME] with sensors = ["SENSOR"]`}.in(c.file)
}

// RequireTopics fails for each sensor that is needed and has no topic to listen to.
// Without models and monitors, all sensors count as needed.
func (c *Config) RequireTopics() error {
	var errs []error
	for i, s := range c.Sensors {
		if (len(c.Names()) == 0 || c.Uses(i)) && s.Topic == "" {
			errs = append(errs, fault{
				key:    keyPath{"sensor", s.Name, "topic"}.String(),
				advice: `missing; name the MQTT topic to listen to, as in topic = "zigbee2mqtt/living_room"`,
			}.in(c.file))
		}
	}
	return errors.Join(errs...)
}
