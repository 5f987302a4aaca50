package broker

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"syscall"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// suspiciousLosses is how many short connections in a row suggest a clash of client ids.
const suspiciousLosses = 3

// maintain connects, serves and connects again until ctx ends.
func (c *Client) maintain(ctx context.Context) {
	var failed, short int // attempts and connections, in a row
	var asked time.Time
	for {
		s, err := c.connect(ctx)
		if err == nil {
			began := time.Now()
			err = s.serve(ctx)
			failed, short = 0, short+1
			if time.Since(began) >= c.timeouts.settled {
				short = 0
			}
		} else {
			failed++
		}
		if c.options.Availability != "" && failed+short+c.window.count > 0 && mayBeALimit(err) && time.Since(asked) > c.timeouts.settled {
			if asked = time.Now(); c.learnLimits(ctx) {
				failed, short = 0, 0
				continue
			}
		}
		switch {
		case ctx.Err() != nil:
			return
		case failed == 0:
			c.logLoss(err, short)
		case c.failFast && c.connections.Load() == 0:
			c.failure = withHint(err)
			return
		default:
			c.logFailure(err)
		}
		select {
		case <-time.After(c.timeouts.backoff(max(failed, short-1))):
		case <-ctx.Done():
			return
		}
	}
}

// backoff doubles with each setback. The jitter keeps a building's agents from
// all returning at once.
func (t timeouts) backoff(setbacks int) time.Duration {
	limit := min(t.minBackoff<<min(setbacks, 20), t.maxBackoff)
	return limit/2 + rand.N(limit/2)
}

// logFailure gives each cause its own message, so that rate limiting one does not hide the next.
func (c *Client) logFailure(err error) {
	switch {
	case errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword), errors.Is(err, packets.ErrorRefusedNotAuthorised):
		c.log.Error("the broker refused the credentials: check username and password", "error", err)
	case errors.As(err, new(*tls.CertificateVerificationError)):
		c.log.Error("the broker's certificate was not accepted: check ca_file, the host name and the clock", "error", err)
	default:
		c.log.Warn("cannot connect; will keep trying", "error", withHint(err))
	}
}

// mayBeALimit reports whether a failure could be a broker's answer to more than it will take.
func mayBeALimit(err error) bool {
	return hungUp(err) || errors.Is(err, errUnconfirmed)
}

// hungUp reports whether the broker closed the connection without a word.
func hungUp(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
}

func withHint(err error) error {
	if hungUp(err) {
		return fmt.Errorf("%w (the broker hung up at once: the port may need mqtts:// or ws://, or it may allow no retained messages, no QoS 1, or not this client id)", err)
	}
	return err
}

func (c *Client) logLoss(err error, short int) {
	c.log.Warn("lost the connection", "error", err)
	switch {
	case short < suspiciousLosses || errors.Is(err, errSilent):
	case c.window.count > 0:
		c.log.Warn("the broker keeps hanging up with a message unconfirmed: check its limits on size and QoS, and its access rules; failing those, another client may have this id",
			"topic", string(c.window.slots[c.window.first].topic), "client_id", c.settings.ClientID)
	default:
		c.log.Warn("the broker keeps closing the connection: another client may have the same client id; set a unique name or client_id",
			"client_id", c.settings.ClientID)
	}
}
