package config

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode"
)

func readMQTT(t table, agentName string) MQTT {
	t.allow(mqttSection)
	m := MQTT{
		Username:     t.text("username", ""),
		PasswordFile: t.text("password_file", ""),
		CAFile:       t.text("ca_file", ""),
		CertFile:     t.text("cert_file", ""),
		KeyFile:      t.text("key_file", ""),
		ClientID:     cmp.Or(t.text("client_id", ""), "inkling-"+agentName),
		Prefix:       t.topicPrefix("inkling"),
		QoS:          byte(t.integer("qos", 1, 0, 2)),
		Retain:       t.flag("retain"),
		MaxPayload:   int(t.size("max_payload", 64<<10, maxPayload)),
	}
	// A password is exempt from the rules for text: it may be a long token.
	m.Password, _ = get[string](t, "password", `text in quotes, as in password = "..."`)
	if broker, err := parseBroker(t.text("broker", "localhost")); err != nil {
		t.failf("broker", "%v", err)
	} else {
		m.adoptBroker(t, broker)
	}
	if m.Password != "" && m.PasswordFile != "" {
		t.failf("password_file", "there is a password too; keep only one of them")
	}
	if m.Username == "" && !t.has("username") && m.Password+m.PasswordFile != "" {
		t.failf("username", "missing; MQTT sends a password only with a username")
	}
	if m.CertFile != "" && m.KeyFile == "" {
		t.failf("key_file", "missing; cert_file needs its private key (name the same file if it holds both)")
	}
	if m.KeyFile != "" && m.CertFile == "" {
		t.failf("cert_file", "missing; key_file needs its certificate (name the same file if it holds both)")
	}
	return m
}

func readPolls(mqtt table) (polls []Poll) {
	for _, t := range mqtt.array("poll", maxPolls, "one agent") {
		t.allow(pollSection)
		p := Poll{t.text("topic", ""), t.text("payload", ""), t.period("every", 30*time.Second)}
		if !t.has("topic") || t.values["topic"] == "" {
			t.failf("topic", `missing; name the topic that makes the device speak, as in topic = "R/c0619ab1/keepalive"`)
		} else if strings.ContainsAny(p.Topic, "+#") || strings.ContainsFunc(p.Topic, brokersRefuse) {
			t.failf("topic", "is published to, so it cannot have wildcards; write it out in full")
		}
		polls = append(polls, p)
	}
	return polls
}

// adoptBroker moves any credentials out of the URL, which is shown in logs.
func (m *MQTT) adoptBroker(t table, broker *url.URL) {
	if user := broker.User; user != nil {
		password, _ := user.Password()
		if m.Username != "" || password != "" && m.Password != "" {
			t.failf("broker", "holds credentials that username or password give too; remove them from the address")
		}
		m.Username, m.Password, broker.User = user.Username(), cmp.Or(password, m.Password), nil
	}
	m.Broker = broker.String()
	encrypted := broker.Scheme == "ssl" || broker.Scheme == "mqtts" || broker.Scheme == "wss"
	if !encrypted && m.CAFile+m.CertFile != "" {
		t.failf("broker", "is not encrypted, so ca_file and cert_file would be ignored; start it with mqtts:// or wss://")
	}
}

// BrokerURL completes a broker's address, which may be a bare host or
// host:port, to a URL with a scheme and a port. It refuses credentials.
func BrokerURL(address string) (string, error) {
	broker, err := parseBroker(address)
	if err != nil {
		return "", err
	}
	if broker.User != nil {
		return "", errors.New("give the username and password apart from the address")
	}
	return broker.String(), nil
}

// parseBroker never quotes the address in an error, since it may hold a password.
func parseBroker(address string) (*url.URL, error) {
	address = strings.TrimSpace(address)
	if ip, err := netip.ParseAddr(address); err == nil && ip.Is6() {
		address = "[" + strings.ReplaceAll(address, "%", "%25") + "]"
	}
	if !strings.Contains(address, "://") {
		address = "tcp://" + address
	}
	broker, err := url.Parse(address)
	if err != nil || broker.Hostname() == "" || broker.Fragment != "" || strings.Contains(broker.Path+broker.RawQuery, "@") {
		return nil, errors.New(`not a broker's address; write it as "host", "host:1883" or "mqtts://host:8883", and give any username and password apart from it`)
	}
	port, known := map[string]string{"tcp": "1883", "mqtt": "1883", "ssl": "8883", "mqtts": "8883", "ws": "80", "wss": "443"}[broker.Scheme]
	if !known {
		return nil, errors.New("the address must start with tcp://, mqtt://, ssl://, mqtts://, ws:// or wss://")
	}
	port = cmp.Or(broker.Port(), port)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return nil, errors.New("the port must be from 1 to 65535; MQTT's usual one is 1883")
	}
	broker.Host = net.JoinHostPort(broker.Hostname(), port)
	if !strings.HasPrefix(broker.Scheme, "ws") {
		if strings.Trim(broker.Path, "/")+broker.RawQuery != "" {
			return nil, errors.New("only a ws:// or wss:// address has a path; remove what follows the host and port")
		}
		broker.Path = ""
	}
	return broker, nil
}

// topicPrefix reads the root of the topics that the agent publishes to.
func (t table) topicPrefix(fallback string) string {
	prefix := strings.TrimRight(t.text("prefix", fallback), "/")
	advice := levelAdvice(strings.ReplaceAll(prefix, "/", "_"))
	if strings.HasPrefix(prefix, "$") {
		advice = "topics that start with $ are the broker's own; remove it"
	}
	if advice != "" {
		t.failf("prefix", "%s", advice)
	}
	return prefix
}

// levelAdvice says why name cannot be one level of a published topic, if it cannot.
func levelAdvice(name string) string {
	if i := strings.IndexAny(name, "/+#"); i >= 0 {
		return fmt.Sprintf("%q is not allowed, since this becomes part of an MQTT topic; use _ or - instead", name[i:i+1])
	}
	return nameAdvice(name)
}

// nameAdvice says what is wrong with a name, if anything is.
func nameAdvice(name string) string {
	switch {
	case strings.TrimSpace(name) == "":
		return `the name is empty; use one such as "kitchen"`
	case len(name) > maxNameBytes:
		return fmt.Sprintf("the name is longer than %d bytes; shorten it", maxNameBytes)
	case strings.ContainsFunc(name, brokersRefuse):
		return "the name holds a control character; retype it"
	}
	return ""
}

func brokersRefuse(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Noncharacter_Code_Point, r)
}
