#!/bin/bash
# Unpack a Go toolchain into a folder, so that PREFIX/bin/go runs it. Nothing else on the machine changes.
#
# usage: fetch-go.sh PREFIX
#
#   GO_SOURCE  "debian" for Debian's package (the default), or the URL of a go*.tar.gz
#   GO_SHA256  the checksum that such an archive must have
set -euo pipefail
# shellcheck source=scripts/apt.sh
. "$(dirname "$0")/../scripts/apt.sh"

prefix=$(realpath -m "${1:?usage: fetch-go.sh PREFIX}")
origin=${GO_SOURCE:-debian}
# Debian 13 is the first release with a Go that is new enough. Its packages run on Debian 12 as well.
suite=trixie
version=1.24
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

unpack_debian_packages() {
	local mirror package
	if [ "$(os_release ID)" != debian ]; then
		echo "This is not Debian: install Go $version or newer, and put it on PATH." >&2
		exit 1
	fi
	mirror=$(apt_mirror)
	apt_private "$work/apt" "deb $mirror $suite main"
	(cd "$work" && apt-get "${apt_options[@]}" --quiet=2 download "golang-$version-go" "golang-$version-src")
	for package in "$work"/*.deb; do
		dpkg-deb --extract "$package" "$prefix"
	done
	ln -sfn "usr/lib/go-$version/bin" "$prefix/bin"
}

mkdir -p "$prefix"
if [ "$origin" = debian ]; then
	unpack_debian_packages
else
	: "${GO_SHA256:?give the checksum of $origin too}"
	curl --fail --silent --show-error --location --output "$work/go.tar.gz" "$origin"
	sha256sum --check --quiet <<<"$GO_SHA256  $work/go.tar.gz"
	tar -xzf "$work/go.tar.gz" -C "$prefix" --strip-components=1
fi
"$prefix/bin/go" version
