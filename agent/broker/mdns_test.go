package broker

import (
	"context"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/dns/dnsmessage"
)

// mockResolver asks a responder on loopback. That ignores the first query, and answers each later one with noise and then with broker.local's addresses.
func mockResolver(t *testing.T) (localResolver, *net.UDPConn) {
	responder, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { responder.Close() })
	record := func(name string, address ...byte) dnsmessage.Resource {
		const cacheFlush = 1 << 15
		header := dnsmessage.ResourceHeader{Name: dnsmessage.MustNewName(name), Class: dnsmessage.ClassINET | cacheFlush}
		return dnsmessage.Resource{Header: header, Body: &dnsmessage.AResource{A: [4]byte(address)}}
	}
	go func() {
		for i, buffer := 0, make([]byte, 512); ; i++ {
			n, from, err := responder.ReadFrom(buffer)
			var m dnsmessage.Message
			if err != nil {
				return
			} else if i == 0 || m.Unpack(buffer[:n]) != nil || m.Questions[0].Type != dnsmessage.TypeA {
				continue
			}
			m.Response, m.Answers = true, []dnsmessage.Resource{record("other.local.", 127, 0, 0, 9), record("Broker.local.", 169, 254, 0, 1), record("Broker.local.", 127, 0, 0, 1)}
			reply, _ := m.Pack()
			_, _ = responder.WriteTo([]byte("noise"), from)
			_, _ = responder.WriteTo(reply, from)
		}
	}()
	system := func(_ context.Context, host string) ([]string, error) {
		if host == "listed.local" {
			return []string{"127.0.0.2"}, nil
		}
		return nil, errors.New("no such host")
	}
	return localResolver{system: system, group: responder.LocalAddr().(*net.UDPAddr).AddrPort(), wait: 300 * time.Millisecond}, responder
}

func TestLocalNamesAreAskedForByMulticastDNS(t *testing.T) {
	t.Parallel()
	r, responder := mockResolver(t)
	_, err := r.resolve(t.Context(), "absent.local")
	require.ErrorContains(t, err, "nothing answers to absent.local")
	for host, want := range map[string]string{"broker.LOCAL.": "127.0.0.1", "listed.local": "listed.local", "local.example": "local.example"} {
		got, err := r.resolve(t.Context(), host)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	responder.Close()
	got, _ := r.resolve(t.Context(), "broker.local")
	assert.Equal(t, "127.0.0.1", got, "the last address stands in")
}

func TestAClientConnectsToALocalName(t *testing.T) {
	m := newMock(t)
	m.settings.Broker = strings.Replace(m.settings.Broker, "127.0.0.1", "broker.local", 1)
	c, err := New(m.settings, Options{}, m.log)
	require.NoError(t, err)
	c.resolver, _ = mockResolver(t)
	c.Start()
	defer c.Close(time.Now())
	m.accept()
	m.eventually(c.Connected)
}
