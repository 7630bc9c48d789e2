package search

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/comlmp/comlmp/search/internal/rundir"
)

// supervise hands out trials and records their outcomes, until the last worker has ended.
func (r *run) supervise(ctx, finishing context.Context) {
	// The buffers keep workers busy while a slow comparison or disk holds this loop up.
	const ahead = 16
	indices := make(chan int, ahead*r.pool.Workers)
	outcomes := make(chan rundir.Outcome, ahead*r.pool.Workers)
	poolError := make(chan error, 1)
	go func() { poolError <- r.pool.Run(indices, outcomes) }()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	report := r.reporter()
	report()

	for next, offer := r.pendingFrom(r.counted), indices; outcomes != nil; {
		if offer != nil && r.plan.Trials > 0 && next >= r.plan.Trials {
			close(indices)
			offer = nil
		}
		select {
		case offer <- next:
			next = r.pendingFrom(next + r.shard.Count)
		case outcome, ok := <-outcomes:
			if !ok {
				outcomes = nil
				r.fail(<-poolError)
			} else if r.failure == nil || errors.Is(r.failure, errInterrupted) {
				r.fail(r.accept(finishing, outcome))
			}
		case <-ticker.C:
			report()
		}
		if r.checkLimits(ctx); r.stop != nil {
			r.pool.Stop()
		}
	}
	report()
}

// pendingFrom returns the shard's first trial from index on that has yet to run.
func (r *run) pendingFrom(index int) int {
	for r.journal.Index.Has(index) {
		index += r.shard.Count
	}
	return index
}

func (r *run) accept(ctx context.Context, outcome rundir.Outcome) error {
	if err := r.record(rundir.Record{Outcome: &outcome}); err != nil {
		return err
	}
	if !outcome.Retry {
		r.ended++
	}
	if outcome.Error == "" {
		r.failedInARow = 0
	} else if r.failedInARow++; r.hopeless() {
		return fmt.Errorf("%d workers in a row failed: %s", r.failedInARow, outcome.Error)
	}
	return r.count(ctx)
}

// count adds to the tally the trials that are next in order.
func (r *run) count(ctx context.Context) error {
	for r.journal.Index.Has(r.counted) && (r.stop == nil || r.stop.Before == 0) {
		if err := r.tally.add(ctx, r.journal.Index, r.counted); err != nil {
			return err
		}
		r.counted += r.shard.Count
		r.checkSettled()
	}
	return nil
}
