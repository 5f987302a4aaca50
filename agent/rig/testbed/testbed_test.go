package testbed

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestBrokerComesBackOnItsPort(t *testing.T) {
	EachBroker(t, func(t *testing.T, b *Broker) {
		b.Stop()
		_, err := Dial(b.URL())
		require.Error(t, err)

		require.NoError(t, b.Start())
		require.NoError(t, Connect(t, b).Retain("room/temperature", "21.5"))
		select {
		case m := <-Connect(t, b, "room/#").Messages:
			require.Equal(t, Message{"room/temperature", []byte("21.5"), true}, m)
		case <-time.After(longestWait):
			t.Fatal("the retained message never came")
		}
	})
}

func TestMosquittoTakesExtraLines(t *testing.T) {
	_, err := Dial(Mosquitto(t, "allow_anonymous false").URL())
	require.ErrorContains(t, err, "not Authorized")
}

func TestMosquittoSaysWhyItDidNotStart(t *testing.T) {
	Program(t, "mosquitto")
	b, err := NewMosquitto(t.TempDir(), "no_such_option 1")
	require.NoError(t, err)
	require.ErrorContains(t, b.Start(), "no_such_option")
}
