package starter

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/inkling-edge/inkling/agent/config"
)

// A Draft is a config whose sensors are yet to be found.
type Draft struct {
	// Name is the agent's. It is unique, since many Pis share a host name.
	Name     string
	stateDir string
	mqtt     string
}

// NewDraft returns a draft, to be saved as file, for the broker and the credentials in m.
// It also returns m with its defaults filled in.
func NewDraft(m config.MQTT, file File) (Draft, config.MQTT, error) {
	table := func(refer func(path string) string) string {
		return "[mqtt]\n" + assignment("broker", m.Broker) +
			assignment("username", m.Username) + assignment("password", m.Password) +
			assignment("password_file", refer(m.PasswordFile)) + assignment("ca_file", refer(m.CAFile)) +
			assignment("cert_file", refer(m.CertFile)) + assignment("key_file", refer(m.KeyFile))
	}
	c, err := config.Parse("flags", []byte(table(func(path string) string { return path })))
	if err != nil {
		return Draft{}, config.MQTT{}, err
	}
	d := Draft{Name: uniqueName(), mqtt: table(file.refer)}
	if file.isService() {
		d.stateDir = serviceStateDir
	}
	return d, c.MQTT, nil
}

func uniqueName() string {
	host, _ := os.Hostname() // the random part is enough without it
	host, _, _ = strings.Cut(host, ".")
	return strings.Join(append(words(host), strings.ToLower(rand.Text()[:5])), "-")
}

// Complete returns the config's text, with the surveyed fields as sensors and
// models of the likeliest, and the name of the model that will speak first.
func (d Draft) Complete(s *Survey) (text, firstModel string, err error) {
	chosen := chooseSensors(s.ranked())
	if len(chosen) == 0 {
		return "", "", errors.New("no number was seen")
	}
	var out strings.Builder
	out.WriteString("# Drafted by `inkling init`. After an edit, `inkling check` tests this file and\n# `inkling watch` shows what each sensor reads.\n\n")
	out.WriteString("# This agent, in its topics. No other agent on the broker may have the same name.\n")
	out.WriteString(assignment("name", d.Name) + assignment("state_dir", d.stateDir) + "\n" + d.mqtt)
	fmt.Fprintf(&out, "\n[homeassistant]\ndiscovery = %t  # true shows each model in Home Assistant\n", s.homeAssistant)
	firstModel = writeModels(&out, chosen)
	out.WriteString("\n# Delete the sensors that you do not need.\n")
	for _, c := range chosen {
		fmt.Fprintf(&out, "\n# Last %s, %s, %s.\n%s", number(c.Value), c.span(), c.rate(), c.table)
	}
	return out.String(), firstModel, nil
}

// assignment returns a line of TOML, or nothing for an empty value.
func assignment(name, value string) string {
	if value == "" {
		return ""
	}
	return name + " = " + quote(value) + "\n"
}

func matchTable(match map[string]string) string {
	if len(match) == 0 {
		return ""
	}
	var pairs []string
	for _, path := range slices.Sorted(maps.Keys(match)) {
		pairs = append(pairs, key(path)+" = "+quote(match[path]))
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}

func key(name string) string {
	const bare = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
	if name != "" && strings.Trim(name, bare) == "" {
		return name
	}
	return quote(name)
}

// quote writes a TOML string. Go's own escapes, such as \a, are not all TOML's.
func quote(text string) string {
	quoted := []byte{'"'}
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted = append(quoted, '\\', byte(r))
		case unicode.IsPrint(r):
			quoted = append(quoted, string(r)...)
		default:
			quoted = fmt.Appendf(quoted, `\U%08X`, r)
		}
	}
	return string(append(quoted, '"'))
}
