package cluster

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strings"
)

// CPUs returns how many workers this process can keep busy without taking from its neighbours.
func CPUs() int { return allowance(os.Getenv, os.DirFS("/"), runtime.NumCPU()) }

// allowance is the least of the CPUs that the process is bound to, its cgroup's quota, and its
// share of what the launcher has on this machine.
func allowance(env Environment, root fs.FS, bound int) int {
	cpus := min(bound, quota(root))
	if perTask, ok := env.number("SLURM_CPUS_PER_TASK"); ok {
		cpus = min(cpus, perTask)
	}
	onNode, ok := env.number("SLURM_CPUS_ON_NODE")
	if !ok {
		info, _ := fs.ReadFile(root, "proc/stat")
		onNode = max(bound, bytes.Count(info, []byte("\ncpu")))
	}
	neighbours := 1
	for _, l := range launchers {
		if n, _ := env.number(l.localSize); n > 0 && (l.name != "srun" || !env.inSlurmShell()) {
			neighbours = n
			break
		}
	}
	return max(1, min(cpus, onNode/neighbours))
}

// quota returns the tightest CPU limit on the process's cgroup and those above it, rounded up.
func quota(root fs.FS) int {
	limit := math.MaxInt
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			limit = min(limit, groupQuota(root, path.Join("sys/fs/cgroup", fields[1], group)))
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// groupQuota reads cpu.max of cgroup v2, or the two files that v1 has in its place.
func groupQuota(root fs.FS, dir string) int {
	var text []byte
	for _, name := range []string{"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"} {
		data, _ := fs.ReadFile(root, path.Join(dir, name))
		text = append(text, data...)
	}
	var allowed, period int
	if _, err := fmt.Sscan(string(text), &allowed, &period); err != nil || allowed <= 0 || period <= 0 {
		return math.MaxInt // no limit is written as "max" or −1
	}
	return (allowed + period - 1) / period
}
