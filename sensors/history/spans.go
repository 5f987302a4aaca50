package history

import (
	"bytes"
	"slices"

	"github.com/inkling-edge/inkling/sensors/internal/stamp"
)

// cutSpan splits "10:00 to 11:00" at a link, if there is a time on each side. Otherwise its end is nil.
func cutSpan(cell []byte, link string) (start, end []byte) {
	for at := 0; link != ""; at += len(link) {
		next := bytes.Index(cell[at:], []byte(link))
		if at += next; next < 0 {
			break
		}
		var from, to stamp.Written
		end, _, _ = bytes.Cut(cell[at+len(link):], []byte(" ("))
		if from.Scan(cell[:at]) && to.Scan(end) && from.HasClock == to.HasClock && (from.Zoned || !to.Zoned) {
			return cell[:at], end
		}
	}
	return cell, nil
}

// startsOfSpans returns the link of a column of spans and their starts, or else "" and the cells.
func startsOfSpans(cells []string) (link string, starts []string) {
	for _, link := range [...]string{" to ", " - ", " bis ", "–", "/", "-"} {
		isSpan := func(cell []byte) bool {
			_, end := cutSpan(cell, link)
			return end != nil
		}
		if !mostly(cells, isSpan) {
			continue
		}
		var ends []string
		for _, cell := range cells {
			start, end := cutSpan([]byte(cell), link)
			starts, ends = append(starts, string(start)), append(ends, string(end))
		}
		// What follows a bare hyphen may be an offset from UTC, of which a file has two at most.
		if slices.Sort(ends); link != "-" || len(slices.Compact(ends)) > 2 {
			return link, starts
		}
	}
	return "", cells
}
