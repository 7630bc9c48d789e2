package search

import (
	"context"
	"fmt"
	"io"

	"github.com/comlmp/comlmp/search/internal/cluster"
	"github.com/comlmp/comlmp/search/internal/rundir"
)

// Load ranks the trials that the run in dir has so far, of all its shards. The run may be in
// progress. Load leaves the result files as they are, and never runs the commands of a user's potential.
func Load(ctx context.Context, dir string) (*Result, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	if err := requireJournal(dir); err != nil {
		return nil, err
	}
	result, err := summarize(ctx, dir, m, nil)
	if err == nil {
		result.findStoredTrace(ctx, dir, m)
	}
	return result, err
}

// republish writes the result files anew from all the journals in dir.
func republish(ctx context.Context, dir string, m *manifest) (*Result, error) {
	return publish(ctx, dir, func(frames io.Writer) (*Result, error) { return summarize(ctx, dir, m, frames) })
}

func summarize(ctx context.Context, dir string, m *manifest, frames io.Writer) (*Result, error) {
	index, err := rundir.ReadIndex(dir)
	if err != nil {
		return nil, err
	}
	defer index.Close()
	t := newTally(m, frames)
	if err := t.addFrom(ctx, index, 0); err != nil {
		return nil, err
	}
	result, err := t.result(index.Logs)
	if err != nil {
		return nil, err
	}
	plan, _ := index.Plan(m.Plan)
	result.noteMissing(index, cluster.Whole, plan)
	result.Stop = whyStopped(dir, index.Logs)
	if len(index.Logs) > 1 && plan.Trials > 0 && result.Missing == 0 {
		result.Stop = allDone(cluster.Whole)
	}
	return result, nil
}

func whyStopped(dir string, logs []*rundir.Log) string {
	reasons := map[string]bool{}
	for _, log := range logs {
		if log.Stop == nil && rundir.Running(dir) {
			return "the run is still in progress"
		}
		if log.Stop == nil {
			return "the run was killed; resume continues it"
		}
		reasons[log.Stop.Reason] = true
	}
	switch len(reasons) {
	case 0:
		return "the run has not started"
	case 1:
		return logs[0].Stop.Reason
	}
	return fmt.Sprintf("%d shards have ended", len(logs))
}

// noteMissing finds the shard's planned trials that the index lacks.
func (r *Result) noteMissing(index *rundir.Index, shard cluster.Shard, plan rundir.Plan) {
	const named = 100
	r.Missing = shard.Size(plan.Trials)
	for trial := range index.From(0) {
		if trial < plan.Trials {
			r.Missing--
		}
	}
	for trial := shard.Index; len(r.FirstMissing) < min(r.Missing, named); trial += shard.Count {
		if !index.Has(trial) {
			r.FirstMissing = append(r.FirstMissing, trial)
		}
	}
}
