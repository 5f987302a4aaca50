// Package host asks the kernel and systemd what the live agent needs to know, and tells systemd how it is.
package host

import (
	"encoding/hex"
	"fmt"
	"os"
	"strings"
)

// BootID tells one boot from another. It is zero where the kernel does not say.
func BootID() (id [16]byte) {
	text, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	digits, _ := hex.DecodeString(strings.ReplaceAll(strings.TrimSpace(string(text)), "-", ""))
	copy(id[:], digits)
	return id
}

// ResidentBytes returns the process's resident memory, or zero where the kernel does not say.
func ResidentBytes() int64 {
	text, _ := os.ReadFile("/proc/self/statm")
	var size, pages int64
	_, _ = fmt.Sscan(string(text), &size, &pages)
	return pages * int64(os.Getpagesize())
}
