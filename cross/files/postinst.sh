#!/bin/sh
set -eu

case $1 in
configure | abort-upgrade | abort-remove | abort-deconfigure) ;;
*) exit 0 ;;
esac

getent group inkling >/dev/null || groupadd --system inkling
getent passwd inkling >/dev/null ||
	useradd --system --gid inkling --home-dir /var/lib/inkling --no-create-home --shell /usr/sbin/nologin inkling

# Only root and the service may enter. Files added later inherit the group.
chgrp -R inkling /etc/inkling
chmod 2750 /etc/inkling
# The service would make this itself, but `replay --save` may come first.
install -d -o inkling -g inkling -m 700 /var/lib/inkling

# A service that its owner disabled stays so through upgrades.
if deb-systemd-helper --quiet was-enabled inkling.service; then
	deb-systemd-helper enable inkling.service >/dev/null
else
	deb-systemd-helper update-state inkling.service >/dev/null
fi

if [ -d /run/systemd/system ]; then
	systemctl daemon-reload
	# A bad config must not leave the package half installed.
	deb-systemd-invoke restart inkling.service || true
fi
