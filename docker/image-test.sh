#!/bin/bash
# Build the image with buildah on a base made by debootstrap, so that neither a Docker engine nor a
# registry is needed. Then solve quartz in it as another user, and check the result with its own lmp.
#
# usage: image-test.sh SOLVE-ARGUMENT...
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/apt.sh

if [ "$(id -u)" != 0 ]; then
	as_root env PATH="$PATH:/usr/sbin" docker/image-test.sh "$@"
	exit
fi

export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
base=localhost/comlmp-base image=localhost/comlmp-test
user=4321:4321
container=
work=$(mktemp -d)
trap '[ -z "$container" ] || buildah rm "$container" >/dev/null; rm -rf --one-file-system "$work"' EXIT

make_base() {
	local mirror
	mirror=$(apt_mirror)
	echo "Making a base image with debootstrap."
	debootstrap --variant=minbase bookworm "$work/base" "$mirror" >"$work/log" || { tail "$work/log" && exit 1; }
	# Inside, apt must reach the mirror in the way that it does here.
	apt-config dump | sed -nE '/^Acquire::(Check-|https?::)/p' >"$work/base/etc/apt/apt.conf.d/90host"
	rm -rf "$work"/base/var/{cache/apt/archives/*.deb,lib/apt/lists/*} "$work"/base/usr/share/{doc,info,locale,man}/*
	container=$(buildah from scratch)
	buildah add --quiet "$container" "$work/base" /
	buildah commit --quiet --rm "$container" "$base"
	container=
}

build_image() {
	local options=(--build-arg "BASE=$base") certificates=${SSL_CERT_FILE:-/etc/ssl/certs/ca-certificates.crt}
	if command -v go >/dev/null; then
		options+=(--build-arg "GOPROXY=$(go env GOPROXY)")
	fi
	# buildah has these extensions, and so would not notice them.
	! grep -En '^# *syntax=|--mount|--link|--chmod|<<' Dockerfile || fail "the Dockerfile needs BuildKit"
	mkdir "$work/context"
	tar -c --exclude=./{.git,bin,build,dist,runs} . | tar -x -C "$work/context"
	if [ -f "$certificates" ]; then
		cp "$certificates" "$work/context/docker/certificates/host.pem"
	fi
	buildah build --pull-never --tag "$image" "${options[@]}" "$work/context"
}

inside() { buildah run --user "$user" --volume "$work/data:/data" "$container" -- "$@"; }

fail() {
	echo "image-test: $1" >&2
	exit 1
}

buildah inspect --type image "$base" >/dev/null 2>&1 || make_base
build_image

container=$(buildah from --pull-never "$image")
[ "$(buildah run "$container" -- id -u)" != 0 ] || fail "the image runs as root"
install -d -o "${user%:*}" -g "${user#*:}" "$work/data"
chmod a+x "$work"
inside comlmp version
inside comlmp solve "$@" --seed 1 --out run
[ "$(stat -c %u:%g "$work/data/run/best.cif")" = "$user" ] || fail "the results do not belong to the calling user"
grep -Eq 'P ?3_?[12] ?2 ?1' "$work/data/run/best.cif" || fail "the best structure lacks quartz's space group"
inside comlmp validate run
buildah images "$image"
echo "image-test: passed"
