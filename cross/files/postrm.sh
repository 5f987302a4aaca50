#!/bin/sh
set -eu

if [ "$1" = purge ]; then
	deb-systemd-helper purge inkling.service >/dev/null
	# The user stays, so that nobody else comes to own a file left under its number.
	rm -rf /var/lib/inkling /etc/inkling
fi

if [ "$1" = remove ] && [ -d /run/systemd/system ]; then
	systemctl daemon-reload
fi
