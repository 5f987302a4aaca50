package agent

import "time"

// A NoticeSink is a Sink that also takes what a person should be told.
type NoticeSink interface {
	Sink
	Notice(Notice)
}

// A Notice is something that happened to a model, for a log.
type Notice struct {
	Model  string
	Text   string        // one of a fixed set of sentences
	Sensor string        // that it concerns, if any
	By     time.Duration // how far a clock is ahead, if it concerns one
}
