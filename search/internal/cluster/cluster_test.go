package cluster

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/comlmp/comlmp/internal/fault"
)

func environment(assignments string) Environment {
	return func(name string) string {
		for _, assignment := range strings.Fields(assignments) {
			if value, ok := strings.CutPrefix(assignment, name+"="); ok {
				return value
			}
		}
		return ""
	}
}

const arrayOfThree = "SLURM_ARRAY_TASK_ID=14 SLURM_ARRAY_TASK_MIN=10 SLURM_ARRAY_TASK_MAX=18 " +
	"SLURM_ARRAY_TASK_STEP=4 SLURM_ARRAY_TASK_COUNT=3 "

func TestShardFromEnvironment(t *testing.T) {
	for name, c := range map[string]struct {
		env      string
		shard    Shard
		launcher string
	}{
		"nothing":            {"", Whole, ""},
		"batch script":       {"SLURM_PROCID=0 SLURM_NTASKS=8", Whole, ""},
		"interactive shell":  {"SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1", Whole, ""},
		"shell of 8 tasks":   {"SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=4711", Whole, ""},
		"srun in that shell": {"SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=4711", Shard{2, 8}, "srun"},
		"requeued job":       {"SLURM_RESTART_COUNT=1", Whole, "Slurm"},
		"srun":               {"SLURM_PROCID=3 SLURM_STEP_NUM_TASKS=8", Shard{3, 8}, "srun"},
		"array":              {arrayOfThree, Shard{1, 3}, "Slurm"},
		"srun in an array":   {arrayOfThree + "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", Shard{3, 6}, "srun"},
		"MPICH":              {"PMI_RANK=1 PMI_SIZE=2", Shard{1, 2}, "mpirun"},
		"mpirun in Slurm": {
			"OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=6 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", Shard{5, 6}, "mpirun",
		},
	} {
		shard, launcher, err := environment(c.env).Shard()
		if err != nil || shard != c.shard || launcher != c.launcher {
			t.Errorf("%s: got %v from %q (%v), want %v from %q", name, shard, launcher, err, c.shard, c.launcher)
		}
	}
	uneven := "SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=7 SLURM_ARRAY_TASK_COUNT=3"
	if _, _, err := environment(uneven).Shard(); !fault.IsInput(err) {
		t.Errorf("--array=1,2,7 gave %v", err)
	}
}

func TestShardsPartitionTheTrials(t *testing.T) {
	const count, trials = 7, 30
	total := 0
	for index := range count {
		shard, held := Shard{index, count}, 0
		for trial := range trials {
			if shard.Holds(trial) {
				held++
			}
		}
		if held != shard.Size(trials) {
			t.Errorf("%v holds %d trials, but its size is %d", shard, held, shard.Size(trials))
		}
		total += held
	}
	if total != trials {
		t.Errorf("the shards hold %d of %d trials", total, trials)
	}
}

func TestAllowance(t *testing.T) {
	for name, c := range map[string]struct {
		env   string
		files map[string]string
		want  int
	}{
		"no limit":      {"", map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"}, 16},
		"cpus per task": {"SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=16", nil, 4},
		"whole node":    {"SLURM_CPUS_ON_NODE=16 SLURM_STEP_TASKS_PER_NODE=2(x3),1", nil, 8},
		"unbound ranks": {"OMPI_COMM_WORLD_LOCAL_SIZE=4", nil, 4},
		"bound ranks":   {"OMPI_COMM_WORLD_LOCAL_SIZE=2", map[string]string{"proc/stat": "cpu" + strings.Repeat("\ncpuN", 32)}, 16},
		"more ranks":    {"OMPI_COMM_WORLD_LOCAL_SIZE=64", nil, 1},
		"cgroup v2 above": {"", map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/cpu.max": "250000 100000\n", "sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
		}, 3},
		"cgroup v1 in a container": {"", map[string]string{
			"proc/self/cgroup":                            "4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "200000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		}, 2},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := allowance(environment(c.env), root, 16); got != c.want {
			t.Errorf("%s: %d CPUs, want %d", name, got, c.want)
		}
	}
}
