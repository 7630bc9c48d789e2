#!/bin/bash
# Pack python/ and bin/comlmp as a wheel in dist/.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r python/{comlmp,comlmp_command.py,pyproject.toml} LICENSE "$work"
install -D --strip bin/comlmp "$work/comlmp/bin/comlmp"
# Only this wheel has the command: without the program, it would hide the one on PATH.
sed -i '/^\[tool.setuptools\]$/a py-modules = ["comlmp_command"]' "$work/pyproject.toml"
printf '\n[project.scripts]\ncomlmp = "comlmp_command:main"\n' >>"$work/pyproject.toml"
# With the program in it, the wheel is no longer for any platform.
printf '[bdist_wheel]\nplat_name = linux_%s\n' "$(uname -m)" >"$work/setup.cfg"

"${PYTHON:-/usr/bin/python3}" -m build --wheel --no-isolation --outdir dist "$work" >"$work/log" 2>&1 ||
	{ cat "$work/log" >&2 && exit 1; }
tail -n 1 "$work/log"
