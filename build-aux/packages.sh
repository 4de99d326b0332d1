#!/bin/sh
# Usage: packages.sh PACKAGE...
# Install those of the Debian packages that are missing, and say so.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get; it needs its own versions of: $*" >&2
    exit 0
fi

for package; do
    shift
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null |
        grep -q 'ok installed' || set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "There is no sudo: install them as root, then try again." >&2
        exit 1
    fi
}

echo "Installing with apt-get: $*"
as_root apt-get -qq update || echo "Going on with the old package lists." >&2
as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0 \
    -o DPkg::Lock::Timeout=300 install --no-install-recommends "$@"
