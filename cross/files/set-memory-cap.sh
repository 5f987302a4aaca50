#!/bin/sh
# Sets the service's MemoryMax to the config's memory_limit and a margin for what the
# kernel charges besides: the program's own pages, sockets and cached checkpoints.
set -eu

margin=$((16 * 1024 * 1024))
# If the config is bad, the agent is about to say so itself.
limit=$(setpriv --reuid inkling --regid inkling --init-groups inkling check --json 2>/dev/null |
	sed -n 's/.*"limit_bytes": *\([0-9][0-9]*\).*/\1/p')
if [ -n "$limit" ]; then
	systemctl set-property --runtime inkling.service "MemoryMax=$((limit + margin))"
fi
