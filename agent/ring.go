package agent

// A ring keeps the latest len(items) values, oldest first.
type ring[T any] struct {
	items      []T
	first, len int
}

func (r *ring[T]) at(i int) *T {
	if i += r.first; i >= len(r.items) {
		i -= len(r.items)
	}
	return &r.items[i]
}

func (r *ring[T]) full() bool { return r.len == len(r.items) }

// push returns the place of a new last value, which still holds an old one.
func (r *ring[T]) push() *T {
	if r.full() {
		r.pop()
	}
	r.len++
	return r.at(r.len - 1)
}

// pop drops the oldest value.
func (r *ring[T]) pop() {
	r.first, r.len = (r.first+1)%len(r.items), r.len-1
}

// grow adds places to a full ring.
func (r *ring[T]) grow(places []T) {
	items := make([]T, 0, len(r.items)+len(places))
	items = append(append(items, r.items[r.first:]...), r.items[:r.first]...)
	r.items, r.first = append(items, places...), 0
}
