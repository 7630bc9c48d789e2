# shellcheck shell=bash
# Functions for Debian's package tools. They take every address from the machine's own apt settings.

# as_root COMMAND... runs the command, through sudo for an ordinary user.
as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		echo "cannot become root without sudo; run this as root: $*" >&2
		return 1
	fi
}

# apt_update refreshes the package lists. One broken source is no reason to stop: apt has warned of it.
apt_update() {
	as_root apt-get update --quiet=2 || true
}

# apt_install ARGUMENT... installs packages without questions or recommended extras.
apt_install() {
	as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet=2 --no-install-recommends \
		-o Dpkg::Use-Pty=0 -o DPkg::Lock::Timeout=300 "$@" >/dev/null
}

# os_release KEY prints one value of /etc/os-release.
os_release() {
	sed -n "s/^$1=//p" /etc/os-release | tr -d '"'
}

# apt_mirror prints the address that this machine gets its distribution from.
apt_mirror() {
	# shellcheck disable=SC2016 # apt expands these itself
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' 'Component: main' |
		awk -v suite="$(os_release VERSION_CODENAME)" '
			!found && ($1 == suite || $1 == "stable") { print $2; found = 1 }
			END { if (!found) { print "apt lists no mirror for " suite > "/dev/stderr"; exit 1 } }'
}

# apt_private DIR SOURCE... fetches the indexes of the given source lines into DIR, and sets the array
# apt_options so that apt-get uses them. The machine's own list of sources stays as it is.
apt_private() {
	local dir=$1
	shift
	mkdir -p "$dir/lists/partial" "$dir/cache/archives/partial"
	printf '%s\n' "$@" >"$dir/sources.list"
	apt_options=(-o "Dir::Etc::SourceList=$dir/sources.list" -o Dir::Etc::SourceParts=/dev/null
		-o "Dir::State::Lists=$dir/lists" -o "Dir::Cache=$dir/cache" -o "APT::Sandbox::User=$(id -un)")
	apt-get "${apt_options[@]}" --quiet=2 update
}
