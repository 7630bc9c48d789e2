#!/bin/bash
# Install bin/comlmp with its man page and shell completions, or remove them.
#
# usage: install.sh [--remove] PREFIX
set -euo pipefail
program=$(dirname "$0")/../bin/comlmp
prefix=${*: -1}

# Each file, and the arguments with which the program prints it.
declare -A generated=(
	[share/man/man1/comlmp.1]=man
	[share/bash-completion/completions/comlmp]='completion bash'
	[share/zsh/site-functions/_comlmp]='completion zsh'
	[share/fish/vendor_completions.d/comlmp.fish]='completion fish'
)

if [ "$1" = --remove ]; then
	for file in bin/comlmp "${!generated[@]}"; do
		rm -f "$prefix/$file"
	done
	exit
fi

if ! install -D "$program" "$prefix/bin/comlmp"; then
	echo "Try: make install PREFIX=~/.local, or: sudo make install" >&2
	exit 1
fi
for file in "${!generated[@]}"; do
	read -ra arguments <<<"${generated[$file]}"
	"$program" "${arguments[@]}" | install -D -m 644 /dev/stdin "$prefix/$file"
done
echo "Installed $prefix/bin/comlmp"
