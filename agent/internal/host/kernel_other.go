//go:build !linux

package host

// ClockSynchronised is true here: machines without a clock battery run Linux.
func ClockSynchronised() bool { return true }

// AvoidHugePages has nothing to do outside Linux.
func AvoidHugePages() {}
