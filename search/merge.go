package search

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search/internal/cluster"
	"github.com/comlmp/comlmp/search/internal/rundir"
)

// Merge joins the trials of runs of one job, and writes the result files of them all. A trial that
// several have counts once. The directory out is either new, or one of dirs and then gains the
// trials of the others. Shards may still be running.
func Merge(ctx context.Context, out string, dirs ...string) (*Result, error) {
	m, err := commonManifest(dirs)
	if err != nil {
		return nil, err
	}
	others := slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool { return sameDirectory(dir, out) })
	if err := refuseLossInMerge(out, dirs, others); err != nil {
		return nil, err
	}
	switch {
	case len(others) < len(dirs):
		err = rundir.RefuseWholeRun(out)
	case rundir.Exists(out):
		err = fault.Input("%s already holds a run; name it among the runs to add the others to it, or choose another --out", out)
	default:
		if err = refuseTaken(out); err == nil {
			err = rundir.Create(out, m)
		}
	}
	if err == nil && len(others) > 0 {
		err = copyTrials(ctx, out, dirs, m)
	}
	if err != nil {
		return nil, err
	}
	result, err := republish(ctx, out, m)
	if err == nil {
		result.findStoredTrace(ctx, out, m)
	}
	return result, err
}

// refuseLossInMerge lets the others make up for what the journals of out have lost.
func refuseLossInMerge(out string, dirs, others []string) error {
	for _, dir := range others {
		if err := requireJournal(dir); err != nil {
			return err
		}
	}
	if len(others) == len(dirs) {
		return nil
	}
	loss, err := lostTrials(out, dirs...)
	if loss != "" {
		return fault.Input("%s", loss)
	}
	return err
}

func commonManifest(dirs []string) (first *manifest, err error) {
	if len(dirs) == 0 {
		return nil, fault.Input("there is nothing to merge; name at least one run directory")
	}
	for _, dir := range dirs {
		m, err := readManifest(dir)
		switch {
		case err != nil:
			return nil, err
		case first == nil:
			first = m
		case m.ID != first.ID && m.Job.Seed != first.Job.Seed:
			return nil, fault.Input("%s and %s are runs of different jobs, with seeds %d and %d; give all shards one job and one seed",
				dirs[0], dir, first.Job.Seed, m.Job.Seed)
		case m.ID != first.ID:
			return nil, fault.Input("%s and %s are runs of different jobs; compare the \"job\" in their run.json", dirs[0], dir)
		}
	}
	return first, nil
}

func sameDirectory(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// copyTrials appends to the journal of out the trials of dirs that it lacks.
func copyTrials(ctx context.Context, out string, dirs []string, m *manifest) error {
	source, err := rundir.ReadIndex(dirs...)
	if err != nil {
		return err
	}
	defer source.Close()
	journal, err := rundir.OpenJournal(out, cluster.Whole)
	if err != nil {
		return err
	}
	defer journal.Close()
	plan, elapsed := source.Plan(m.Plan)
	if err := journal.Append(rundir.Record{Start: &plan, Elapsed: elapsed}); err != nil {
		return err
	}
	for trial := range source.From(0) {
		if journal.Index.Has(trial) {
			continue
		}
		outcome, err := source.Read(trial)
		if err == nil {
			err = journal.Append(rundir.Record{Outcome: &outcome, Elapsed: elapsed})
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	stop := &rundir.Stop{Reason: fmt.Sprintf("merged from %d journals", len(source.Logs))}
	return cmp.Or(journal.Append(rundir.Record{Stop: stop, Elapsed: elapsed}), journal.Close())
}
