#!/bin/sh
# Installs Inkling from the packages and the config in this folder, then removes them.
# It runs as root, at a Pi's first boot or over ssh, and needs no network.
set -eu
export PATH=/usr/sbin:/usr/bin:/sbin:/bin LC_ALL=C

here=$(cd "$(dirname "$0")" && pwd)
package=$here/inkling_$(dpkg --print-architecture).deb

# The config may hold passwords, so it moves first, whatever becomes of the package.
move_config() {
	[ -d "$here/config" ] || return 0
	install -d -m 2750 /etc/inkling
	if [ -f /etc/inkling/inkling.toml ] && ! cmp -s "$here/config/inkling.toml" /etc/inkling/inkling.toml; then
		cp -p /etc/inkling/inkling.toml /etc/inkling/inkling.toml.previous
	fi
	(cd "$here/config" && find . -type f -exec sh -ec \
		'for file; do install -D -m 640 "$file" "/etc/inkling/$file"; done' sh {} +)
	sync
	# Renamed first, so that after a power cut a half-wiped file is never taken for the config.
	mv "$here/config" "$here/spent"
	sync
}

wipe_config() {
	[ -d "$here/spent" ] || return 0
	find "$here/spent" -type f -exec shred --iterations=1 --zero {} +
	rm -r "$here/spent"
}

# Soon after boot, apt's daily job may hold dpkg's lock for some minutes.
install_package() {
	tries=0
	until output=$(dpkg --force-confold --install "$package" 2>&1); do
		tries=$((tries + 1))
		if [ "$tries" -ge 60 ] || ! echo "$output" | grep -Eq 'lock (is|was) locked|locked by another'; then
			echo "$output" >&2
			return 1
		fi
		sleep 10
	done
	rm -f /etc/inkling/inkling.toml.dpkg-dist
}

wipe_config
move_config
wipe_config
install_package
rm "$here"/inkling_*.deb "$here/install.sh"
rmdir "$here" || true
sync

inkling version
STATE_DIRECTORY=/var/lib/inkling setpriv --reuid inkling --regid inkling --init-groups inkling check
if [ -d /run/systemd/system ]; then
	echo "The service is $(systemctl is-active inkling.service)."
	# It is a failure unless its owner disabled it.
	systemctl --quiet is-active inkling.service || ! systemctl --quiet is-enabled inkling.service
fi
