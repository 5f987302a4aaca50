package host

import (
	"net"
	"os"
	"strconv"
	"time"
)

// Notify sends systemd a notice, such as "READY=1". Outside a service it does nothing.
func Notify(notice string) error {
	socket := os.Getenv("NOTIFY_SOCKET")
	if socket == "" {
		return nil
	}
	conn, err := net.DialUnix("unixgram", nil, &net.UnixAddr{Name: socket, Net: "unixgram"})
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.SetWriteDeadline(time.Now().Add(100 * time.Millisecond)); err != nil {
		return err
	}
	_, err = conn.Write([]byte(notice))
	return err
}

// WatchdogTimeout returns how long systemd waits for "WATCHDOG=1", or zero if it is not watching.
func WatchdogTimeout() time.Duration {
	if pid := os.Getenv("WATCHDOG_PID"); pid != "" && pid != strconv.Itoa(os.Getpid()) {
		return 0
	}
	microseconds, err := strconv.ParseUint(os.Getenv("WATCHDOG_USEC"), 10, 50)
	if err != nil {
		return 0
	}
	return time.Duration(microseconds) * time.Microsecond
}
