package main

import (
	"fmt"
	"io"
	"os"
	"time"
)

// progress keeps one line of a terminal up to date. Anywhere else it prints nothing.
type progress struct {
	terminal io.Writer // nil when nobody is watching
	doing    string
	due      time.Time
	shown    bool
}

const progressPeriod = 250 * time.Millisecond

func newProgress(w io.Writer, doing string) *progress {
	p := &progress{doing: doing, due: time.Now().Add(progressPeriod)}
	if isTerminal(w) {
		p.terminal = w
	}
	return p
}

// yieldTo turns progress off if results are printed on the same terminal, since it would overwrite them.
func (p *progress) yieldTo(results io.Writer) {
	stat := func(w io.Writer) os.FileInfo {
		if file, ok := w.(*os.File); ok {
			info, _ := file.Stat() // nil is the same as no other file
			return info
		}
		return nil
	}
	if os.SameFile(stat(p.terminal), stat(results)) {
		p.terminal = nil
	}
}

// show takes the share that is done, or zero if it is not known.
func (p *progress) show(done float64) {
	if p.terminal == nil || time.Now().Before(p.due) {
		return
	}
	p.due, p.shown = time.Now().Add(progressPeriod), true
	if done > 0 {
		fmt.Fprintf(p.terminal, "\r%s: %3.0f%%", p.doing, 100*done)
	} else {
		fmt.Fprintf(p.terminal, "\r%s", p.doing)
	}
}

func (p *progress) clear() {
	if p.shown {
		fmt.Fprint(p.terminal, "\r\x1b[K")
		p.shown = false
	}
}
