#!/bin/bash
# Install the system's certificates, and make every later download trust those in a folder too.
#
# usage: trust-certificates.sh FOLDER     a folder under /usr/local/share/ca-certificates
set -euo pipefail
shopt -s nullglob
# shellcheck source=scripts/apt.sh
. "$(dirname "$0")/../scripts/apt.sh"

folder=${1:?usage: trust-certificates.sh FOLDER}
store=/etc/ssl/certs/ca-certificates.crt
for file in "$folder"/*.pem; do
	mv "$file" "$file.crt" # the only ending that update-ca-certificates takes
done
# apt needs them before the package that keeps the store is installed.
mkdir -p "${store%/*}"
for file in "$folder"/*.crt; do
	cat "$file" - <<<"" >>"$store"
done
apt_update
apt_install ca-certificates
update-ca-certificates >/dev/null 2>&1
