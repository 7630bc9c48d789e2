#!/bin/bash
# Unpack the ASE of Debian unstable, which is pure Python, into a folder for PYTHONPATH.
#
# usage: fetch-ase.sh FOLDER
set -euo pipefail
# shellcheck source=scripts/apt.sh
. "$(dirname "$0")/apt.sh"

folder=$(realpath -m "${1:?usage: fetch-ase.sh FOLDER}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mirror=$(apt_mirror)
apt_private "$work/apt" "deb $mirror unstable main"
(cd "$work" && apt-get "${apt_options[@]}" --quiet=2 download python3-ase)
dpkg-deb --extract "$work"/*.deb "$work/root"
mkdir -p "$folder"
rm -rf "$folder"/ase "$folder"/ase-*
mv "$work"/root/usr/lib/python3/dist-packages/* "$folder"
PYTHONPATH=$folder "${PYTHON:-/usr/bin/python3}" -B -c 'import ase; print("ASE", ase.__version__)'
