package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search/internal/cluster"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/worker"
)

// run is one process's work on one shard of a run directory.
type run struct {
	Options
	dir      string
	shard    cluster.Shard
	manifest *manifest
	journal  *rundir.Journal
	pool     *worker.Pool

	plan rundir.Plan
	// began is when this process did, and spent is the plan's time that earlier ones used.
	began time.Time
	spent time.Duration

	// tally has the shard's trials before counted, in order. So what it says, and where a run without
	// limits stops, does not depend on which trial finishes first.
	tally   *tally
	counted int
	// stop is set once no more trials are wanted, and failure if that is for an error.
	stop    *rundir.Stop
	failure error
	// ended counts the trials of this process, and failedInARow its latest outcomes without a result.
	ended, failedInARow int
}

func newRun(dir string, o Options) *run {
	return &run{Options: o, dir: dir, shard: cmp.Or(cluster.Shard(o.Shard), cluster.Whole), began: time.Now()}
}

func (r *run) startPool(ctx context.Context) (err error) {
	if r.manifest.external() != (r.Energy != nil) {
		return fault.Input("a run keeps its source of energies; give an external energy (--ipi) only if %s began with one", r.dir)
	}
	r.pool, err = worker.Start(ctx, worker.Config{
		Problem: r.manifest.Problem, Workers: cmp.Or(r.Workers, min(cluster.CPUs(), maxWorkers)),
		Patience: r.Patience, Energy: r.Energy, Observe: r.observer(),
	})
	return err
}

// open claims the shard, and takes up the plan that it had, or else the run's.
func (r *run) open() (err error) {
	if r.journal, err = rundir.OpenJournal(r.dir, r.shard); err != nil {
		return err
	}
	plan, spent := r.journal.Index.Plan(r.manifest.Plan)
	if log := r.journal.Log(); log.Plan != nil {
		plan, spent = *log.Plan, log.Elapsed
	}
	r.plan, r.spent, r.counted = plan, seconds(spent), r.shard.Index
	return nil
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func (r *run) close() {
	if r.pool != nil {
		r.pool.Close()
	}
	if r.journal != nil {
		_ = r.journal.Close()
	}
}

// execute runs the trials and writes the results.
func (r *run) execute(ctx context.Context) (result *Result, err error) {
	finishing, cancel := withGrace(ctx)
	defer cancel()
	spare, cancelSpare := r.withinLimit(ctx)
	defer cancelSpare()
	if r.shard == cluster.Whole {
		// trials.extxyz grows with the tally, so that the end of a run takes no longer for many trials.
		result, err = publish(finishing, r.dir, func(frames io.Writer) (*Result, error) { return r.search(ctx, finishing, frames) })
	} else if result, err = r.search(ctx, finishing, nil); err == nil {
		result, err = r.finishShard(finishing, result)
	}
	if err != nil && finishing.Err() != nil {
		return nil, fmt.Errorf("%w before the result files were written, which comlmp merge can do", errInterrupted)
	}
	if err != nil {
		return nil, cmp.Or(r.failure, err)
	}
	if spare.Err() == nil && result.Files != nil {
		result.findTrace(spare, r.dir, r.manifest, r.replayBudget())
	}
	return result, r.failure
}

// finishShard leaves the result files to the last shard that ends, which writes them for all.
func (r *run) finishShard(ctx context.Context, own *Result) (*Result, error) {
	if err := r.journal.Close(); err != nil || rundir.Running(r.dir) {
		return own, err
	}
	return republish(ctx, r.dir, r.manifest)
}

// grace is how long an interrupted run may take to write its results.
const grace = 1500 * time.Millisecond

func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() { stop(); cancel() }
}

// search runs trials until ctx is done, and sums them up until finishing is.
func (r *run) search(ctx, finishing context.Context, frames io.Writer) (*Result, error) {
	r.tally = newTally(r.manifest, frames)
	if err := r.count(finishing); err != nil {
		return nil, err
	}
	if r.checkLimits(ctx); r.stop == nil && r.pool == nil {
		if err := r.startPool(ctx); err != nil && ctx.Err() == nil {
			return nil, err
		}
		r.checkLimits(ctx)
	}
	if err := r.record(rundir.Record{Start: &r.plan}); err != nil {
		return nil, err
	}
	if r.stop == nil {
		r.supervise(ctx, finishing)
	}
	if err := r.record(rundir.Record{Stop: r.stop}); err != nil {
		r.failure = cmp.Or(r.failure, err)
	}
	if r.stop.Before == 0 {
		if err := r.tally.addFrom(finishing, r.journal.Index, r.counted); err != nil {
			return nil, err
		}
	}
	if r.failure == nil && r.tally.failed > 0 && r.tally.trials == 0 {
		r.failure = errors.New("every trial failed: " + r.tally.lastFailure)
	}
	result, err := r.tally.result(r.journal.Index.Logs)
	if err != nil {
		return nil, err
	}
	result.Stop = r.stop.Reason
	result.noteMissing(r.journal.Index, r.shard, r.plan)
	return result, nil
}

func (r *run) record(record rundir.Record) error {
	record.Elapsed = r.elapsed().Round(time.Millisecond).Seconds()
	return r.journal.Append(record)
}

func (r *run) elapsed() time.Duration { return r.spent + time.Since(r.began) }
