package host

import "golang.org/x/sys/unix"

// ClockSynchronised reports whether a time service has vouched for the wall clock.
func ClockSynchronised() bool {
	state, err := unix.Adjtimex(&unix.Timex{}) // with no modes set, this only reads
	return err == nil && state != unix.TIME_ERROR
}

// AvoidHugePages keeps resident memory from growing in steps of 2 MiB.
func AvoidHugePages() {
	_ = unix.Prctl(unix.PR_SET_THP_DISABLE, 1, 0, 0, 0) // fails where there are none
}
