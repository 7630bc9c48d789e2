package search

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/version"
	"github.com/comlmp/comlmp/search/internal/rundir"
)

// Solve runs a job in the directory dir, which must not hold a run already, and writes the result
// files there. A bad job is refused before anything is written.
//
// When ctx is canceled, or the trials cannot go on, Solve still writes and returns the result so
// far, along with the error. [Resume] continues such a run.
func Solve(ctx context.Context, dir string, job Job, o Options) (*Result, error) {
	r := newRun(dir, o)
	defer r.close()
	if err := o.validate(); err != nil {
		return nil, err
	}
	if !o.sharded() || !rundir.Exists(dir) {
		// Another shard may have started the run since the first look.
		if err := refuseTaken(dir); err != nil && (!o.sharded() || !rundir.Exists(dir)) {
			return nil, err
		}
	}
	var err error
	if r.manifest, err = prepare(ctx, job, o); err != nil {
		return nil, err
	}
	if job.Start != nil && o.plan() == (rundir.Plan{}) {
		r.Trials = 1
	}
	if err := r.create(ctx); err != nil {
		return nil, err
	}
	if err := r.open(); err != nil {
		return nil, err
	}
	if asked := r.Options.plan(); asked != r.plan && asked != (rundir.Plan{}) {
		r.plan, r.spent = asked, 0
	}
	return r.execute(ctx)
}

// create makes the directory only once the potential is known to load.
func (r *run) create(ctx context.Context) error {
	if r.sharded() && rundir.Exists(r.dir) {
		return cmp.Or(r.manifest.join(r.dir), requireJournal(r.dir))
	}
	if err := r.startPool(ctx); ctx.Err() != nil {
		return fmt.Errorf("%w before the run began", errInterrupted)
	} else if err != nil {
		return err
	}
	m := r.manifest
	m.Versions = Versions{Comlmp: version.String(), LAMMPS: r.pool.LAMMPS, Go: runtime.Version()}
	m.Command, m.Plan = r.Command, r.Options.plan()
	created, err := m.create(r.dir)
	switch {
	case created || err != nil:
		return err
	case !r.sharded():
		return refuseTaken(r.dir)
	}
	// Another shard was first. Its reduction of a scan may differ from ours in the last digit.
	r.pool.Close()
	r.pool = nil
	return m.join(r.dir)
}

// refuseTaken fails if a new run in dir would overwrite anything.
func refuseTaken(dir string) error {
	if dir == "" {
		return fault.Input("the run has no directory; give --out")
	}
	if rundir.Exists(dir) {
		return fault.Input("%s already holds a run; continue it with comlmp resume, or choose another --out", dir)
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fault.Input("%s is a file; give a directory as --out", dir)
	}
	for _, name := range ownNames {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fault.Input("%s already has a %s, which a run would overwrite; choose another --out", dir, name)
		}
	}
	return nil
}

// Resume continues the run in dir, and ends with the trials that it would have had undisturbed.
// Limits in o replace the run's, and Time then counts from now. Without o.Shard, a directory that
// holds a single shard continues that shard. Errors are as for [Solve].
func Resume(ctx context.Context, dir string, o Options) (*Result, error) {
	r := newRun(dir, o)
	defer r.close()
	if err := o.validate(); err != nil {
		return nil, err
	}
	var err error
	if r.manifest, err = readManifest(dir); err != nil {
		return nil, err
	}
	if err := requireJournal(dir); err != nil {
		return nil, err
	}
	if shards, _ := rundir.Shards(dir); len(shards) == 1 && !o.sharded() {
		r.shard = shards[0]
	}
	if err := r.open(); err != nil {
		return nil, err
	}
	if asked := o.plan(); asked != (rundir.Plan{}) {
		r.plan, r.spent = asked, 0
	}
	return r.execute(ctx)
}
