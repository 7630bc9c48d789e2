#!/bin/bash
# Run one job alone, as a Slurm array with a requeued and a cancelled task, under srun and under mpirun,
# and require the same trials from each. The Slurm is real, but private to this script: it has its own
# network namespace with nothing but loopback, and its own key. It stops when the script ends.
#
# usage: cluster-test.sh [COMLMP]     the default is bin/comlmp
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
program=$(realpath "${1:-$root/bin/comlmp}")
PATH=$(dirname "$program"):$PATH:/usr/sbin:/sbin
# shellcheck source=scripts/apt.sh
. "$root/scripts/apt.sh"

install_missing() {
	local pair missing=()
	for pair in slurmctld:slurmctld slurmd:slurmd sbatch:slurm-client munged:munge mpirun:openmpi-bin ip:iproute2; do
		command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	echo "Installing with apt: ${missing[*]}"
	apt_update
	apt_install "${missing[@]}"
}

fail() {
	echo "cluster-test: $*" >&2
	tail -n 15 "$work"/*.log "$work"/slurm-*.out >&2 || true
	exit 1
}

# await WHAT COMMAND... waits up to five minutes for the command to succeed.
await() {
	local deadline=$((SECONDS + 300))
	until "${@:2}" >/dev/null 2>&1; do
		[ $SECONDS -lt $deadline ] || fail "still waiting for $1"
		[ "$(jobs -pr | wc -l)" = ${#daemons[@]} ] || fail "a daemon has ended"
		sleep 0.1
	done
}

start_slurm() {
	local host
	host=$(hostname -s)
	export SLURM_CONF=$work/slurm.conf
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=test
		SlurmctldHost=$host(127.0.0.1)
		CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
		AuthInfo=socket=$work/munge.socket,cred_expire=5
		StateSaveLocation=$work/state
		SlurmdSpoolDir=$work/spool
		SlurmctldPidFile=$work/slurmctld.pid
		SlurmdPidFile=$work/slurmd.pid
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		MailProg=/bin/true
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=sched_interval=1,batch_sched_delay=0
		SlurmdParameters=config_overrides
		NodeName=$host NodeAddr=127.0.0.1 CPUs=3
		PartitionName=all Nodes=ALL Default=YES
	EOF
	mkdir state spool
	(umask 077 && head -c 128 /dev/urandom >munge.key)
	munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
		--pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munged.log 2>&1 &
	daemons+=($!)
	await munged test -S munge.socket
	slurmctld -D >slurmctld.log 2>&1 &
	daemons+=($!)
	slurmd -D >slurmd.log 2>&1 &
	daemons+=($!)
	await Slurm node_is_idle
}

node_is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

clean_up() {
	if [ ${#daemons[@]} -gt 0 ]; then
		timeout 10 scancel --signal=KILL --full --partition=all 2>/dev/null || true
		kill "${daemons[@]}" 2>/dev/null || true
		wait
	fi
	rm -rf "$work"
}

# require_same DIR compares a run with the one made alone, but for CPU times.
require_same() {
	local file without_times='s/ cpu_seconds=[^ ]*//'
	for file in trials.extxyz best.cif; do
		cmp <(sed "$without_times" "alone/$file") <(sed "$without_times" "$1/$file") || fail "$1/$file differs"
	done
	echo "ok: $2 gives the single-machine result"
}

submit_array() { sbatch --parsable --array=0-2 --cpus-per-task=1 "$root/examples/solve.sbatch"; }

test_array() {
	local job
	job=$(submit_array)
	await "a trial of task 0" grep -q '"trial"' run/journal/0-of-3.jsonl
	scontrol requeue "${job}_0"
	await "a trial of task 1" grep -q '"trial"' run/journal/1-of-3.jsonl
	scancel "${job}_1"
	await "the array" queue_is_empty
	[ "$(grep -c '"start"' run/journal/0-of-3.jsonl)" = 2 ] || fail "task 0 did not start twice"
	[ "$(grep -c '"result"' run/journal/0-of-3.jsonl)" = 12 ] || fail "task 0 did not run each of its trials once"
	comlmp merge run | grep '^Missing' || fail "merge names no trial of the cancelled task"
	submit_array >/dev/null
	await "the array, submitted again" queue_is_empty
	require_same run "a job array with a requeued and a cancelled task"
}

# test_launcher COMMAND... starts two copies of comlmp.
test_launcher() {
	"$@" comlmp solve job.toml --out "$1" >"$1.log" 2>&1 || fail "$1 failed"
	[ -s "$1/journal/1-of-2.jsonl" ] || fail "$1 made no second shard"
	require_same "$1" "$1 -n 2"
}

if [ "${2:-}" != --isolated ]; then
	install_missing
	as_root unshare --net "$0" "$program" --isolated
	exit
fi
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo tells Slurm that the machine has no IPv4.
ip address add 127.0.0.2/8 dev lo
unset "${!SLURM_@}" "${!SBATCH_@}"
work=$(mktemp -d)
daemons=()
trap clean_up EXIT
cd "$work"
cat >job.toml <<-EOF
	formula = "Si3O6"
	cell = [4.916, 4.916, 5.4054, 90, 90, 120]
	supercell = [2, 2, 1]
	peaks = [20.854, 26.638, 36.536, 39.471, 40.285, 42.441]
	range = [20, 45]
	wavelength = 1.541
	method = "paper"
	steps = 1000
	trials = 36
EOF
comlmp solve job.toml --out alone --quiet >alone.log
start_slurm
test_array
test_launcher srun --ntasks=2
test_launcher mpirun --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo -n 2
