// Package cluster reads what a launcher such as Slurm or mpirun has given this process: its share
// of the trials and its CPUs.
package cluster

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/internal/fault"
)

// Shard is a share of a run: the trials that leave the remainder Index when divided by Count.
type Shard struct{ Index, Count int }

// Whole is the shard that holds every trial.
var Whole = Shard{0, 1}

// Holds reports whether the trial belongs to the shard.
func (s Shard) Holds(trial int) bool { return trial%s.Count == s.Index }

// Size returns how many of the first n trials belong to the shard.
func (s Shard) Size(n int) int { return (n - s.Index + s.Count - 1) / s.Count }

// Valid reports whether Index lies between 0 and Count − 1.
func (s Shard) Valid() bool { return s.Index >= 0 && s.Index < s.Count }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(i))
	count, countErr := strconv.Atoi(strings.TrimSpace(n))
	if s := (Shard{index, count}); indexErr == nil && countErr == nil && s.Valid() {
		return s, nil
	}
	return Shard{}, fault.Input("--shard %q is no share of the trials; give I/N with I from 0 to N−1, as in 0/4", text)
}

// Environment looks up a variable, as os.Getenv does.
type Environment func(name string) string

// number reads the digits at the start of a variable, so that Slurm's "2(x3),1" is 2.
func (env Environment) number(name string) (n int, ok bool) {
	_, err := fmt.Sscanf(env(name), "%d", &n)
	return n, err == nil
}

// launchers start several copies of a command. MPI comes first, because mpirun inside a Slurm job
// starts its daemons through srun. SLURM_NTASKS would not do for srun: a batch script has it too.
var launchers = []struct{ name, rank, size, localSize string }{
	{"mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
	{"mpirun", "PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"},
	{"srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_TASKS_PER_NODE"},
}

// Shard returns the share of this process, and names the launcher that gave it. Without one the
// name is empty. The ranks within each task of a job array split that task's share further.
func (env Environment) Shard() (shard Shard, launcher string, err error) {
	shard, inArray, err := env.arrayTask()
	if err != nil {
		return Shard{}, "", err
	}
	if restarts, _ := env.number("SLURM_RESTART_COUNT"); inArray || restarts > 0 {
		launcher = "Slurm"
	}
	for _, l := range launchers {
		rank, hasRank := env.number(l.rank)
		size, _ := env.number(l.size)
		if !hasRank || !(Shard{rank, size}).Valid() {
			continue
		}
		if size > 1 && (l.name != "srun" || !env.inSlurmShell()) {
			shard, launcher = Shard{shard.Index*size + rank, shard.Count * size}, l.name
		}
		break
	}
	return shard, launcher, nil
}

// inSlurmShell reports whether this process runs in the shell of srun --pty, which has the variables
// of a first rank. An srun in that shell passes SLURM_PTY_PORT on, but its tasks have no terminal.
func (env Environment) inSlurmShell() bool {
	if rank, _ := env.number("SLURM_PROCID"); env("SLURM_PTY_PORT") == "" || rank > 0 {
		return false
	}
	task, _ := env.number("SLURM_TASK_PID")
	input, err := os.Readlink(fmt.Sprintf("/proc/%d/fd/0", task))
	return err != nil || strings.HasPrefix(input, "/dev/pts/")
}

func (env Environment) arrayTask() (shard Shard, inArray bool, err error) {
	id, inArray := env.number("SLURM_ARRAY_TASK_ID")
	if !inArray {
		return Whole, false, nil
	}
	first, _ := env.number("SLURM_ARRAY_TASK_MIN")
	last, hasLast := env.number("SLURM_ARRAY_TASK_MAX")
	count, hasCount := env.number("SLURM_ARRAY_TASK_COUNT")
	step, _ := env.number("SLURM_ARRAY_TASK_STEP")
	step = max(step, 1)
	shard = Shard{(id - first) / step, count}
	if hasLast {
		shard.Count = (last-first)/step + 1
	}
	if !shard.Valid() || hasCount && count != shard.Count {
		return Shard{}, true, fault.Input("the tasks of this Slurm array are not evenly numbered; " +
			"use a plain range such as --array=0-9, or give each task its --shard I/N")
	}
	return shard, true, nil
}
