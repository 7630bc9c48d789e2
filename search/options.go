package search

import (
	"fmt"
	"time"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search/internal/cluster"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/search/internal/worker"
)

// ServeWorker runs trials and ends the process if a search has started it as a worker. Otherwise it
// returns at once. Call it first in main, or in TestMain.
func ServeWorker() { worker.Serve() }

// Step is the state of a trial at one force call.
type Step struct {
	// Phase is "search", "relax" or "refine".
	Phase string
	// Structure is the observer's to keep.
	Structure crystal.Structure
	// Energy is that of the whole cell in eV. D and Misfit are as in Fit.
	Energy, D, Misfit float64
	// Size is the RMS step per coordinate in Å.
	Size float64
}

// Options say how much to run, and how. None but Energy changes what a trial finds.
type Options struct {
	// The run ends after Trials trials, counted over all shards, or within Time, whichever comes
	// first. Without either, a new run stops once its answer has settled, and a resumed run keeps the
	// limits that it had.
	Trials int
	Time   time.Duration
	// Workers is the number of processes. Zero means one for each CPU that this process may use.
	Workers int
	// Shard, unless zero, runs only a share of the trials. Shards may share a directory, and one that
	// finds its own journal there resumes.
	Shard Shard
	// Patience is how long a worker may go without a step before it is replaced. Zero chooses by the
	// number of atoms.
	Patience time.Duration

	// Energy, if set, replaces LAMMPS, and the trials run in this process. It returns eV, and writes
	// the gradient in eV/Å, laid out as by Structure.Coordinates.
	Energy func(s crystal.Structure, gradient []float64) (float64, error)
	// Observe, if set, sees every step, and the trials run one at a time. With Energy, the trial waits
	// until it returns.
	Observe func(trial int, step Step)
	// Progress, if set, is called when the trials start and then a few times a second.
	Progress func(Progress)
	// Indexing, if set, is called with the best cell so far while a job without a cell is indexed.
	Indexing func(powder.Indexing)
	// Command is stored with a new run, to tell readers how to repeat it.
	Command string
}

// Progress is the state of the shard that is running.
type Progress struct {
	// Plan describes the search in a line. Warnings are those about its input.
	Plan     string
	Warnings []string
	// Done counts the trials that have ended. Total is 0 if the run has no limit on them.
	Done, Total int
	// Fraction of the work is done, and Left is an estimate. Both are 0 for a run without limits.
	Fraction      float64
	Elapsed, Left time.Duration
	// Found is how often the best structure so far has been found. Energy and Fit are that structure's.
	Found  int
	Energy float64
	Fit    Fit
}

// These are beyond any machine and any cluster. They turn a mistyped number into a message.
const (
	maxWorkers = 1024
	maxShards  = 1_000_000
)

// crowding warns of more workers than there are CPUs for.
func (o Options) crowding() []string {
	if cpus := cluster.CPUs(); o.Workers > cpus {
		return []string{fmt.Sprintf("--jobs is %d, but this process may use %d of the CPUs; more workers take memory and gain nothing", o.Workers, cpus)}
	}
	return nil
}

func (o Options) validate() error {
	switch {
	case o.Trials < 0 || o.Time < 0 || o.Workers < 0 || o.Patience < 0:
		return fault.Input("trials, time, workers and patience cannot be negative")
	case o.Workers > maxWorkers:
		return fault.Input("--jobs is %d, and the limit is %d; this machine has work for %d", o.Workers, maxWorkers, cluster.CPUs())
	case o.Trials > rundir.MaxTrials:
		return fault.Input("--trials is %d, and the limit is %d; to run for as long as you can wait, give --time", o.Trials, rundir.MaxTrials)
	case o.Shard.Count > maxShards:
		return fault.Input("the run has %d shards, and the limit is %d", o.Shard.Count, maxShards)
	case o.sharded() && !cluster.Shard(o.Shard).Valid():
		return fault.Input("shard %v is impossible; its index runs from 0 to one less than its count", cluster.Shard(o.Shard))
	}
	return nil
}

func (o Options) sharded() bool { return o.Shard != Shard{} }

func (o Options) plan() rundir.Plan { return rundir.Plan{Trials: o.Trials, Seconds: o.Time.Seconds()} }

// observer adapts Observe to the workers, and is nil if that is.
func (o Options) observer() func(int, trial.Step) {
	if o.Observe == nil {
		return nil
	}
	return func(index int, step trial.Step) { o.Observe(index, Step(step)) }
}
