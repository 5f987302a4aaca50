package rig

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/inkling-edge/inkling/agent/rig/testbed"
)

type certificate struct {
	*x509.Certificate
	key               *ecdsa.PrivateKey
	certFile, keyFile string
}

// issue makes a certificate for an IP address, or a CA's own if there is no issuer.
func issue(t *testing.T, address string, issuer *certificate) *certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	c := &certificate{key: key, Certificate: &x509.Certificate{
		Subject:   pkix.Name{CommonName: rand.Text()},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.ParseIP(address)}, BasicConstraintsValid: true,
	}}
	if issuer == nil {
		c.IsCA, c.KeyUsage, issuer = true, x509.KeyUsageCertSign, c
	}
	signed, err := x509.CreateCertificate(rand.Reader, c.Certificate, issuer.Certificate, key.Public(), issuer.key)
	require.NoError(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	require.NoError(t, err)
	c.certFile = writeFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})))
	c.keyFile = writeFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})))
	return c
}

// listenerSite starts Mosquitto with a second listener, which the agent uses.
func listenerSite(t *testing.T, scheme string, lines ...string) *site {
	port, err := testbed.FreePort()
	require.NoError(t, err)
	lines = append([]string{fmt.Sprintf("listener %d 127.0.0.1", port), "socket_domain ipv4"}, lines...)
	if scheme == "ws" || scheme == "wss" {
		lines = append(lines, "protocol websockets")
	}
	s := newSite(t, testbed.Mosquitto(t, lines...))
	s.url = fmt.Sprintf("%s://127.0.0.1:%d", scheme, port)
	return s
}

func serving(ca, server *certificate) []string {
	return []string{"cafile " + ca.certFile, "certfile " + server.certFile, "keyfile " + server.keyFile, "require_certificate true"}
}

func presenting(ca, client *certificate) string {
	return fmt.Sprintf("ca_file = %q\ncert_file = %q\nkey_file = %q", ca.certFile, client.certFile, client.keyFile)
}

func TestTransports(t *testing.T) {
	t.Parallel()
	ca := issue(t, "127.0.0.1", nil)
	server, client := issue(t, "127.0.0.1", ca), issue(t, "127.0.0.1", ca)
	for scheme, encrypted := range map[string]bool{"mqtts": true, "ws": false, "wss": true} {
		t.Run(scheme, func(t *testing.T) {
			var s *site
			if encrypted {
				s = listenerSite(t, scheme, serving(ca, server)...)
				s.mqtt = presenting(ca, client)
			} else {
				s = listenerSite(t, scheme)
			}
			p, _ := s.start()
			s.publish(rowTopic, string(make([]byte, 64<<10+1)))
			p.awaitLog("too large")
			s.teach(0, 300)
			s.requireWithinPlan(p)
			p.stop()
			s.await(availabilityTopic, "offline")
		})
	}
}

func TestCertificatesAreVerified(t *testing.T) {
	t.Parallel()
	ca, otherCA := issue(t, "127.0.0.1", nil), issue(t, "127.0.0.1", nil)
	server, client := issue(t, "127.0.0.1", ca), issue(t, "127.0.0.1", ca)
	for name, test := range map[string]struct {
		server    *certificate
		mqtt, log string
	}{
		"another CA":            {server, presenting(otherCA, client), "unknown authority"},
		"the system's CAs":      {server, "", "certificate was not accepted"},
		"another host":          {issue(t, "127.0.0.2", ca), presenting(ca, client), "not 127.0.0.1"},
		"no client certificate": {server, fmt.Sprintf("ca_file = %q", ca.certFile), "cannot connect"},
	} {
		for _, scheme := range []string{"mqtts", "wss"} {
			t.Run(scheme+" with "+name, func(t *testing.T) {
				s := listenerSite(t, scheme, serving(ca, test.server)...)
				s.mqtt = test.mqtt
				p := launch(t, s.command())
				p.awaitLog(test.log)
				assert.NotContains(t, p.log(), "msg=connected")
				s.requireWithinPlan(p)
			})
		}
	}
}
