package broker

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQueueAgreesWithASlice(t *testing.T) {
	const capacity = 5 * blockBytes
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	var (
		clock    int64
		q        = newQueue(capacity, func() int64 { return clock })
		want     []record
		used     int
		drops    uint64
		received []byte
	)
	for ; clock < 5000; clock++ {
		if filling := clock/500%2 == 0; filling == (random.IntN(4) > 0) {
			body := make([]byte, random.IntN(1<<random.IntN(16)))
			_, _ = source.Read(body)
			cut := random.IntN(len(body) + 1)
			r := record{body[:cut], body[cut:], clock, byte(random.IntN(3)), random.IntN(2) == 0}
			q.push(r)
			for want, used = append(want, r), used+r.size(); used > capacity; drops++ {
				want, used = want[1:], used-want[0].size()
			}
			continue
		}
		got, ok := q.pop(&received)
		require.Equal(t, len(want) > 0, ok)
		if ok {
			got.topic, got.payload = append([]byte{}, got.topic...), append([]byte{}, got.payload...)
			require.Equal(t, want[0], got)
			want, used = want[1:], used-got.size()
		}
	}
	assert.Positive(t, drops)
	assert.Equal(t, drops, q.drops.Load())
	blocks := 0
	for _, b := range []*block{q.head, q.spare} {
		for ; b != nil; b = b.next {
			blocks++
		}
	}
	assert.LessOrEqual(t, blocks, capacity/blockBytes+2)
}

func TestRecordLargerThanTheQueueIsDropped(t *testing.T) {
	q := newQueue(100, func() int64 { return 0 })
	q.push(record{payload: []byte("small")})
	q.push(record{payload: make([]byte, 100)})
	r, _ := q.pop(new([]byte))
	assert.Equal(t, "small", string(r.payload))
	assert.EqualValues(t, 1, q.drops.Load())
}
