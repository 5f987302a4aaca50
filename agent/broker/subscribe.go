package broker

import (
	"context"
	"slices"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/inkling-edge/inkling/sensors"
)

const (
	refusedCode     = 0x80 // in a SUBACK
	filtersTogether = 8    // in one SUBSCRIBE; AWS IoT hangs up on more
)

// subscribe asks for each filter that no granted one covers, and for nothing wider: access rules may allow no more.
//
// It asks for QoS 0. With a clean session more would add no safety, and
// brokers drop a burst sooner when each message waits for an acknowledgement.
func (s *session) subscribe(ctx context.Context) error {
	var asked, refused []string
	for {
		wanted := widest(slices.DeleteFunc(slices.Clone(s.options.Filters), func(f string) bool { return slices.Contains(refused, f) }))
		s.echoes.expect(wanted)
		wanted = slices.DeleteFunc(slices.Clone(wanted), func(f string) bool { return slices.Contains(asked, f) })
		if len(wanted) == 0 {
			break
		}
		for some := range slices.Chunk(wanted, filtersTogether) {
			denied, err := s.ask(ctx, some)
			if err != nil {
				return err
			}
			asked, refused = append(asked, some...), append(refused, denied...)
		}
	}
	slices.Sort(refused)
	if s.refused.Store(&refused); len(refused) > 0 {
		s.log.Error("the broker refused a subscription: check its access rules", "topics", refused)
	}
	return nil
}

func (s *session) ask(ctx context.Context, filters []string) (refused []string, err error) {
	qos := make(map[string]byte)
	for _, filter := range filters {
		qos[filter] = 0
	}
	token := s.paho.SubscribeMultiple(qos, nil)
	if err := s.complete(ctx, token); err != nil {
		return nil, err
	}
	for filter, code := range token.(*mqtt.SubscribeToken).Result() {
		if code == refusedCode {
			refused = append(refused, filter)
		}
	}
	return refused, nil
}

// widest returns the filters that no other covers.
func widest(filters []string) (kept []string) {
	for _, filter := range filters {
		if !slices.ContainsFunc(kept, func(wider string) bool { return sensors.Covers(wider, filter) }) {
			kept = append(slices.DeleteFunc(kept, func(narrower string) bool { return sensors.Covers(filter, narrower) }), filter)
		}
	}
	return kept
}
