package testbed

import (
	"crypto/rand"
	"errors"
	"log/slog"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// A Message is one that a Client received.
type Message struct {
	Topic    string
	Payload  []byte
	Retained bool
}

// A Client plays the sensors and the dashboard. It does not reconnect.
type Client struct {
	// Messages delivers, in order, what the subscriptions bring.
	Messages <-chan Message
	paho     mqtt.Client
	closed   chan struct{}
}

// Dial connects to the broker at url and subscribes to the filters at QoS 0.
func Dial(url string, filters ...string) (*Client, error) {
	messages := make(chan Message, 1<<16)
	c := &Client{Messages: messages, closed: make(chan struct{})}
	c.paho = mqtt.NewClient(mqtt.NewClientOptions().
		AddBroker(url).
		SetClientID("testbed-" + rand.Text()[:12]).
		SetProtocolVersion(4).
		SetAutoReconnect(false).
		SetLogger(slog.New(slog.DiscardHandler)).
		SetDefaultPublishHandler(func(_ mqtt.Client, m mqtt.Message) {
			select {
			case messages <- Message{m.Topic(), m.Payload(), m.Retained()}:
			case <-c.closed:
			}
		}))
	if err := await(c.paho.Connect()); err != nil {
		return nil, err
	}
	for _, filter := range filters {
		if err := await(c.paho.Subscribe(filter, 0, nil)); err != nil {
			c.Close()
			return nil, err
		}
	}
	return c, nil
}

// Publish returns once the message is written to the connection.
func (c *Client) Publish(topic, payload string) error {
	return await(c.paho.Publish(topic, 0, false, payload))
}

// Retain returns once the broker has stored the message.
func (c *Client) Retain(topic, payload string) error {
	return await(c.paho.Publish(topic, 1, true, payload))
}

// Close disconnects.
func (c *Client) Close() {
	close(c.closed)
	c.paho.Disconnect(250)
}

func await(token mqtt.Token) error {
	if !token.WaitTimeout(longestWait) {
		return errors.New("the broker did not answer")
	}
	return token.Error()
}
