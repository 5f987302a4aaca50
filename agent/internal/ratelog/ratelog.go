// Package ratelog keeps a fault that repeats from filling the log, and the SD card under it.
package ratelog

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

const (
	burst  = 5               // lines with one message that pass at once
	period = 5 * time.Minute // one more passes after each of these
)

// New returns a logger that limits each message on its own. The next line to
// pass says how many were suppressed. Messages must be constant strings, with
// their details in attributes, because each one is remembered.
func New(log *slog.Logger) *slog.Logger {
	return slog.New(handler{log.Handler(), &limiter{messages: map[string]allowance{}}})
}

type handler struct {
	slog.Handler
	limiter *limiter
}

func (h handler) Handle(ctx context.Context, record slog.Record) error {
	suppressed, ok := h.limiter.admit(record.Message, record.Time)
	if !ok {
		return nil
	}
	if suppressed > 0 {
		record = record.Clone()
		record.AddAttrs(slog.Uint64("suppressed", suppressed))
	}
	return h.Handler.Handle(ctx, record)
}

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return handler{h.Handler.WithAttrs(attrs), h.limiter}
}

func (h handler) WithGroup(name string) slog.Handler {
	return handler{h.Handler.WithGroup(name), h.limiter}
}

type limiter struct {
	mu       sync.Mutex
	messages map[string]allowance
}

type allowance struct {
	repaid     time.Time // each line that passes pushes this one period on
	suppressed uint64
}

func (l *limiter) admit(message string, now time.Time) (suppressed uint64, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	a := l.messages[message]
	debt := max(a.repaid.Sub(now), 0)
	if debt > (burst-1)*period {
		l.messages[message] = allowance{a.repaid, a.suppressed + 1}
		return 0, false
	}
	l.messages[message] = allowance{repaid: now.Add(debt + period)}
	return a.suppressed, true
}
