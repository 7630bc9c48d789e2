#!/bin/bash
# Install the last commit in each documented way, delete the checkout, and solve quartz with each result.
# Everything goes into a temporary folder; the Debian package is unpacked there, not installed.
#
# usage: install-test.sh SOLVE-ARGUMENT...
set -euo pipefail
cd "$(dirname "$0")/.."

module=github.com/comlmp/comlmp
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "file://$PWD" "$work/checkout"
commit=$(git rev-parse HEAD)
cd "$work"

make -C checkout install PREFIX="$work/make"
make -C checkout deb wheel

GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/checkout.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
	GIT_ALLOW_PROTOCOL=file GOPRIVATE=$module GOBIN=$work/go/bin go install -trimpath "$module/cmd/comlmp@$commit"

apt-get install --simulate ./checkout/dist/*.deb >/dev/null
dpkg-deb --extract checkout/dist/*.deb deb

"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages venv
venv/bin/pip install --quiet --no-index checkout/dist/*.whl

"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages venv-git
venv-git/bin/pip install --quiet --no-index --no-build-isolation "git+file://$work/checkout#subdirectory=python"

rm -rf checkout
for way in make go deb/usr venv; do
	"$way/bin/comlmp" solve "$@" --seed 1 --out "$way/run" >/dev/null
	grep -Eq 'P ?3_?[12] ?2 ?1' "$way/run/best.cif"
	echo "$way: found quartz's space group"
done
cat >diamond.py <<'PYTHON'
import comlmp

best = comlmp.solve("Si8", [5.431] * 3 + [90] * 3, peaks=[28.450, 47.315, 56.138], wavelength=1.541, seed=1)[0]
assert abs(best.get_potential_energy() / len(best) + 4.6296) < 0.001
PYTHON
env -u COMLMP PATH=/nonexistent venv/bin/python diamond.py
echo "wheel: found diamond's energy"
env -u COMLMP PATH="$work/go/bin" venv-git/bin/python diamond.py
echo "pip from git: found diamond's energy"
echo "install-test: passed"
