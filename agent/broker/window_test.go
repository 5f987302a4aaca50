package broker

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWindowEncodesAsPahoDoes(t *testing.T) {
	var w window
	for size := range 3 * windowSlots {
		// These cross the sizes at which the length takes a second and a third byte.
		for _, payload := range []string{strings.Repeat("x", size), strings.Repeat("y", 16_200+size)} {
			qos, retained := byte(size%3), size%2 == 0
			slot := w.add(record{topic: []byte("a/é"), payload: []byte(payload), qos: qos, retained: retained})
			want := publish("a/é", payload, qos, uint16(firstID+slot))
			want.Retain = retained
			require.Equal(t, wire(t, want), appendPublish(nil, w.slots[slot].record, firstID+slot))
			w.shift()
		}
	}
	assert.Zero(t, w.bytes)
	for _, f := range w.slots {
		assert.LessOrEqual(t, cap(f.body), slotBytes)
	}
}
