//go:build !purego

package mat

import "golang.org/x/sys/cpu"

// useAVX2 is tested by every assembly routine, which jumps to its twin without it.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func instructions() string {
	if useAVX2 {
		return "avx2+fma"
	}
	return "none"
}
