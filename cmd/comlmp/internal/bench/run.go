package bench

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/search"
)

// referenceFile holds the right answer in a run directory, for other programs to judge the trials by.
const referenceFile = "reference.extxyz"

// Run is what one search came to.
type Run struct {
	// Name is also that of its directory.
	Name  string `json:"name"`
	Atoms int    `json:"atoms"`
	// Rate counts a trial that failed as wrong.
	Rate Rate `json:"rate"`
	// Paper is what the paper reports for the same experiment.
	Paper string `json:"paper,omitempty"`
	// Evaluations and CPUSeconds are sums over all trials, right or wrong.
	Evaluations int     `json:"evaluations"`
	CPUSeconds  float64 `json:"cpu_seconds"`
	WallSeconds float64 `json:"wall_seconds"`
	// BestRight says whether the structure that ranks first is the right one.
	BestRight bool   `json:"best_right"`
	Verdict   string `json:"verdict"`
	// WorkerMB is the largest peak resident memory among the workers, where the system tells it.
	WorkerMB float64 `json:"worker_mb,omitempty"`

	dir       string
	reference crystal.Structure
	ends      []end
}

// end is a judged trial.
type end struct {
	search.Trial
	right bool
}

// task is a search whose answer is known.
type task struct {
	job       search.Job
	reference crystal.Structure
	trials    int
	time      time.Duration
	// workers, unless zero, overrides the user's choice.
	workers int
	// untilFound ends the run at the first right structure.
	untilFound bool
}

// solve runs a task in a directory of this name, and judges its trials.
func (b *bench) solve(name string, t task) (Run, error) {
	r := Run{Name: name, dir: filepath.Join(b.Out, name), reference: t.reference}
	ctx, stop := context.WithCancel(b.ctx)
	defer stop()
	options := search.Options{Trials: capped(t.trials, b.Trials), Time: capped(t.time, b.Time), Workers: b.Workers}
	if t.workers > 0 {
		options.Workers = t.workers
	}
	options.Progress = func(p search.Progress) {
		r.WorkerMB = max(r.WorkerMB, childrenPeakMB())
		// A failure to read the journal here shows again below.
		if t.untilFound && p.Done > r.Rate.Trials && r.judge() == nil && r.Rate.Right > 0 {
			stop()
		}
	}
	t.job.Seed = b.Seed
	began := time.Now()
	result, err := search.Solve(ctx, r.dir, t.job, options)
	r.WallSeconds = time.Since(began).Seconds()
	if found := errors.Is(err, context.Canceled) && b.ctx.Err() == nil && result != nil; err != nil && !found {
		return r, err
	}
	if err := r.judge(); err != nil {
		return r, err
	}
	r.Verdict = result.Verdict
	r.BestRight = len(result.Candidates) > 0 && r.isRight(result.Candidates[0].Structure)
	fmt.Fprintf(b.Log, "  right: %v; %.1f s\n", r.Rate, r.WallSeconds)
	return r, format.WriteFile(filepath.Join(r.dir, referenceFile), format.Frame{Structure: t.reference})
}

func (r *Run) isRight(s crystal.Structure) bool {
	return crystal.Same(r.reference, s, crystal.Tolerance{})
}

// judge counts the trials in the journal.
func (r *Run) judge() error {
	known := map[int]bool{}
	for _, e := range r.ends {
		known[e.Index] = true
	}
	right, trials := r.Rate.Right, 0
	err := search.ReadTrials(r.dir, func(t search.Trial) {
		if trials++; t.Error != "" || known[t.Index] {
			return
		}
		e := end{t, r.isRight(t.Structure)}
		r.ends, r.Atoms = append(r.ends, e), e.Structure.Len()
		r.Evaluations += e.Evaluations
		r.CPUSeconds += e.CPUSeconds
		if e.right {
			right++
		}
	})
	r.Rate = newRate(right, trials)
	return err
}

// find returns an earlier run, if that was chosen.
func (b *bench) find(name string) (Run, bool) {
	for _, r := range b.report.Runs {
		if r.Name == name {
			return r, true
		}
	}
	return Run{}, false
}
