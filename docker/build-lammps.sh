#!/bin/bash
# Build LAMMPS as a serial shared library with exceptions, and install it with its lmp program.
#
# usage: build-lammps.sh PREFIX
#
#   LAMMPS_SOURCE    "debian" for the distribution's source package (the default), a folder that holds
#                    LAMMPS's source, or an upstream release tag such as stable_29Aug2024_update4
#   LAMMPS_COMMIT    the full hash of the commit that such a tag must name
#   LAMMPS_PACKAGES  LAMMPS packages to enable beyond those that the built-in potentials need
set -euo pipefail
# shellcheck source=scripts/apt.sh
. "$(dirname "$0")/../scripts/apt.sh"

prefix=$(realpath -m "${1:?usage: build-lammps.sh PREFIX}")
origin=${LAMMPS_SOURCE:-debian}
read -ra packages <<<"MANYBODY KSPACE EXTRA-PAIR OPT ${LAMMPS_PACKAGES:-}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fetch_debian_source() {
	local mirror
	mirror=$(apt_mirror)
	apt_private "$work/apt" "deb-src $mirror $(os_release VERSION_CODENAME) main universe" 2>/dev/null
	(cd "$work" && apt-get "${apt_options[@]}" --quiet=2 source lammps >/dev/null)
	mv "$work"/lammps-*/ "$work/source"
}

if [ "$origin" = debian ]; then
	fetch_debian_source
elif [ -d "$origin" ]; then
	ln -s "$(realpath "$origin")" "$work/source"
else
	: "${LAMMPS_COMMIT:?$origin is no folder; for a tag, give the hash of its commit too}"
	git clone --quiet --depth 1 --branch "$origin" https://github.com/lammps/lammps.git "$work/source"
	commit=$(git -C "$work/source" rev-parse HEAD)
	if [ "$commit" != "$LAMMPS_COMMIT" ]; then
		echo "The tag $origin names the commit $commit, not $LAMMPS_COMMIT." >&2
		exit 1
	fi
fi

options=(
	-DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE='-O2 -DNDEBUG'
	-DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_INSTALL_RPATH="$prefix/lib"
	-DBUILD_SHARED_LIBS=on -DLAMMPS_EXCEPTIONS=on -DBUILD_MPI=off -DBUILD_OMP=off
	# Left alone, CMake links whatever it finds, and the result would differ from machine to machine.
	-DFFT=KISS -DWITH_JPEG=off -DWITH_PNG=off -DWITH_FFMPEG=off -DWITH_GZIP=off -DDOWNLOAD_POTENTIALS=off
)
for package in "${packages[@]}"; do
	options+=("-DPKG_$package=on")
done
if command -v ccache >/dev/null; then
	export CCACHE_BASEDIR=$work
	options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
fi

cmake -S "$work/source/cmake" -B "$work/build" --log-level=WARNING --no-warn-unused-cli "${options[@]}"
cmake --build "$work/build" --parallel "$(nproc)"
cmake --install "$work/build" --strip >/dev/null
# A serial build leaves a CMake expression among the flags, which cgo refuses.
sed -i -E 's/\$<INSTALL_INTERFACE:(\w+)>/\1/g' "$prefix/lib/pkgconfig/liblammps.pc"
echo "LAMMPS is installed in $prefix"
