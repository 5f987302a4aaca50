#!/bin/sh
set -eu

# An upgrade leaves the agent running until postinst restarts it.
if [ "$1" = remove ] && [ -d /run/systemd/system ]; then
	deb-systemd-invoke stop inkling.service || true
fi
