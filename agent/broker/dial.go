package broker

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/inkling-edge/inkling/agent/config"
)

// credentials are read afresh for each connection, so renewing them needs no restart.
type credentials struct {
	password string
	tls      *tls.Config
}

// CheckCredentials reports a password file or certificate that cannot be used.
func CheckCredentials(settings config.MQTT) error {
	_, err := loadCredentials(settings)
	return err
}

func loadCredentials(settings config.MQTT) (credentials, error) {
	c := credentials{settings.Password, &tls.Config{MinVersion: tls.VersionTLS12}}
	if settings.PasswordFile != "" {
		text, err := os.ReadFile(settings.PasswordFile)
		if err != nil {
			return c, fmt.Errorf("mqtt.password_file: %w", err)
		}
		c.password = strings.TrimRight(strings.TrimPrefix(string(text), "\uFEFF"), "\r\n")
	}
	if settings.CAFile != "" {
		text, err := os.ReadFile(settings.CAFile)
		if err != nil {
			return c, fmt.Errorf("mqtt.ca_file: %w", err)
		}
		c.tls.RootCAs = x509.NewCertPool()
		if !c.tls.RootCAs.AppendCertsFromPEM(text) {
			return c, fmt.Errorf("mqtt.ca_file: %s holds no PEM certificate", settings.CAFile)
		}
	}
	if settings.CertFile != "" {
		pair, err := tls.LoadX509KeyPair(settings.CertFile, settings.KeyFile)
		if err != nil {
			return c, fmt.Errorf("mqtt.cert_file and key_file: %w", err)
		}
		c.tls.Certificates = []tls.Certificate{pair}
	}
	return c, nil
}

// UsesTLS reports whether connections to the broker are encrypted.
func UsesTLS(settings config.MQTT) bool {
	scheme, _, _ := strings.Cut(settings.Broker, "://")
	return scheme == "ssl" || scheme == "mqtts" || scheme == "wss"
}

// dial opens the byte stream that MQTT runs over, and returns the password to log in with.
func (c *Client) dial(ctx context.Context) (conn net.Conn, password string, err error) {
	credentials, err := loadCredentials(c.settings)
	if err != nil {
		return nil, "", err
	}
	address, err := url.Parse(c.settings.Broker)
	if err != nil {
		return nil, "", err
	}
	host, err := c.resolver.resolve(ctx, address.Hostname())
	if err != nil {
		return nil, "", err
	}
	named, dialer := http.Header{"Host": {address.Host}}, &net.Dialer{Timeout: c.timeouts.answer}
	credentials.tls.ServerName, address.Host = address.Hostname(), net.JoinHostPort(host, address.Port())
	switch {
	case address.Scheme == "ws" || address.Scheme == "wss":
		direct := func(*http.Request) (*url.URL, error) { return nil, nil }
		conn, err = mqtt.NewWebsocket(address.String(), credentials.tls, dialer.Timeout, named, &mqtt.WebsocketOptions{Proxy: direct})
	case UsesTLS(c.settings):
		conn, err = (&tls.Dialer{NetDialer: dialer, Config: credentials.tls}).DialContext(ctx, "tcp", address.Host)
	default:
		conn, err = dialer.DialContext(ctx, "tcp", address.Host)
	}
	return conn, credentials.password, err
}

// A timedConn fails a write that the broker does not take in time. Paho's
// packets and ours may share it, since each write is whole.
type timedConn struct {
	net.Conn
	timeout time.Duration
	writing sync.Mutex
}

func (c *timedConn) Write(p []byte) (int, error) {
	c.writing.Lock()
	defer c.writing.Unlock()
	if err := c.Conn.SetWriteDeadline(time.Now().Add(c.timeout)); err != nil {
		return 0, err
	}
	return c.Conn.Write(p)
}

// SetWriteDeadline keeps paho from moving the deadline of a write that is not its own.
func (c *timedConn) SetWriteDeadline(time.Time) error { return nil }
