//go:build !purego

package mat

// Every arm64 processor has NEON.
func instructions() string { return "neon" }
