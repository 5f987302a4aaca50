package broker

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"strings"
	"time"

	"golang.org/x/net/dns/dnsmessage"
)

// A localResolver finds names that end in .local, which Go's own resolver does not ask for by mDNS.
type localResolver struct {
	system func(ctx context.Context, host string) ([]string, error)
	group  netip.AddrPort
	wait   time.Duration // for each answer
	last   string        // the address found before
}

func newLocalResolver() localResolver {
	return localResolver{system: net.DefaultResolver.LookupHost, group: netip.MustParseAddrPort("224.0.0.251:5353"), wait: time.Second}
}

// resolve returns an address for a .local name that the system does not know, and any other host as it is.
func (r *localResolver) resolve(ctx context.Context, host string) (string, error) {
	name := strings.TrimSuffix(host, ".") + "."
	if !strings.HasSuffix(strings.ToLower(name), ".local.") {
		return host, nil
	}
	brief, cancel := context.WithTimeout(ctx, 2*r.wait)
	defer cancel()
	if _, err := r.system(brief, host); err == nil {
		return host, nil
	}
	address, err := r.query(ctx, name)
	if err == nil {
		r.last = address.String()
	} else if r.last == "" { // multicast is often lost on Wi-Fi, and addresses seldom change
		return "", fmt.Errorf("nothing answers to %s by mDNS (%w); if the name is right and on this network, use its IP address", host, err)
	}
	return r.last, nil
}

// query is the one-shot query of RFC 6762: it comes from an ordinary port, so the answer is sent straight back.
func (r *localResolver) query(ctx context.Context, host string) (address netip.Addr, err error) {
	name, err := dnsmessage.NewName(host)
	if err != nil {
		return address, err
	}
	b := dnsmessage.NewBuilder(nil, dnsmessage.Header{ID: uint16(rand.Uint32())})
	if err := errors.Join(b.StartQuestions(), b.Question(dnsmessage.Question{Name: name, Type: dnsmessage.TypeA, Class: dnsmessage.ClassINET})); err != nil {
		return address, err
	}
	packet, err := b.Finish()
	if err != nil {
		return address, err
	}
	conn, err := net.ListenUDP("udp4", nil)
	if err != nil {
		return address, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	const attempts, largest = 3, 9000
	reply := make([]byte, largest)
	for range attempts {
		if _, err = conn.WriteToUDPAddrPort(packet, r.group); err == nil {
			err = conn.SetReadDeadline(time.Now().Add(r.wait))
		}
		for n := 0; err == nil; {
			n, err = conn.Read(reply)
			if address = addressIn(reply[:max(n, 0)], host); address.IsValid() {
				return address, nil
			}
		}
	}
	return address, err
}

// addressIn returns the host's first address in a reply. One that is link-local, as an idle interface's is, comes last.
func addressIn(reply []byte, host string) (address netip.Addr) {
	var p dnsmessage.Parser
	if header, err := p.Start(reply); err != nil || !header.Response || p.SkipAllQuestions() != nil {
		return address
	}
	for header, err := p.AnswerHeader(); err == nil; header, err = p.AnswerHeader() {
		if header.Type != dnsmessage.TypeA || !strings.EqualFold(header.Name.String(), host) {
			err = p.SkipAnswer()
		} else if a, unreadable := p.AResource(); unreadable != nil {
			break
		} else if !address.IsValid() || address.IsLinkLocalUnicast() {
			address = netip.AddrFrom4(a.A)
		}
		if err != nil {
			break
		}
	}
	return address
}
