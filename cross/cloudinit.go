package main

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// These find their way in YAML as people and Imager write it: a block mapping at the margin.
// Editing the text, where a YAML library would rewrite it, keeps every other byte as it was.
var (
	runcmdKey    = regexp.MustCompile(`(?m)^["']?runcmd["']?[ \t]*:`)
	firstContent = regexp.MustCompile(`(?m)^[ \t]*[^ \t\r\n#].*`)
	listItem     = regexp.MustCompile(`^( *)-(\s|$)`)
	topLevelKey  = regexp.MustCompile(`^["'\w][^:]*:`)
	documentMark = regexp.MustCompile(`(?m)^(---|\.\.\.)`)
)

var errUserData = errors.New("user-data is not laid out as Raspberry Pi Imager writes it; add this to its runcmd list and run this again:\n  - " + strconv.Quote(hook))

// hookUserData makes the hook the first of cloud-init's runcmd list, where no command of
// the user's, such as a reboot, can come before it.
func hookUserData(text string) (string, error) {
	if hooked.MatchString(text) {
		return text, nil
	}
	text = cmp.Or(text, "#cloud-config")
	newline := "\n"
	if strings.Contains(text, "\r\n") {
		newline = "\r\n"
	}
	if !strings.HasSuffix(text, "\n") {
		text += newline
	}
	if !isPlainCloudConfig(text) {
		return "", errUserData
	}
	item := strconv.Quote(hook)
	keys := runcmdKey.FindAllStringIndex(text, -1)
	if keys == nil {
		return text + newline + "runcmd:" + newline + "  - " + item + newline, nil
	}
	end := keys[len(keys)-1][1] // of two equal keys, the last one counts
	head, tail := text[:end], text[end:]
	sameLine, below, _ := strings.Cut(tail, "\n")
	next := firstContent.FindString(tail)
	if strings.HasPrefix(strings.TrimSpace(next), "[") {
		open := firstContent.FindStringIndex(tail)[0] + strings.Index(next, "[") + 1
		return head + tail[:open] + item + ", " + tail[open:], nil
	}
	if firstContent.MatchString(sameLine) {
		return "", errUserData
	}
	indent := "  "
	if match := listItem.FindStringSubmatch(next); match != nil {
		indent = match[1]
	} else if next != "" && !topLevelKey.MatchString(next) {
		return "", errUserData
	}
	return head + sameLine + "\n" + indent + "- " + item + newline + below, nil
}

// isPlainCloudConfig reports whether text is one YAML document with its keys at the margin.
func isPlainCloudConfig(text string) bool {
	if header := strings.Fields(text); len(header) == 0 || header[0] != "#cloud-config" {
		return false
	}
	if first := firstContent.FindStringIndex(text); first != nil && strings.HasPrefix(text[first[0]:], "---") {
		text = text[first[0]+len("---"):]
	}
	first := firstContent.FindString(text)
	return (first == "" || topLevelKey.MatchString(first)) && !documentMark.MatchString(text)
}
