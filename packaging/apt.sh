#!/bin/sh
# apt.sh PACKAGE...: installs Debian packages, with sudo unless it runs as root.
set -eu

apt() {
    set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing $*"
# One unreachable source fails the update, although the others may have all that is needed.
apt update || echo "apt-get update failed; going on with the lists at hand" >&2
apt install -y --no-install-recommends "$@"
