package search

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search/internal/rank"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/verdict"
)

const (
	// Finding the symmetry of large structures takes long enough to hold up the end of a run, so
	// candidates beyond the third must fit into candidateAtoms.
	minCandidates, maxCandidates = 3, 10
	candidateAtoms               = 1500

	maxSamples = 5000
)

// tally sums up trials, which it takes in rising order, in bounded memory.
type tally struct {
	manifest *manifest
	// frames, unless nil, gets each trial's structure as extended XYZ.
	frames  io.Writer
	ranking rank.Ranking
	samples thinned[Sample]

	trials, failed int
	lastFailure    string
	evaluations    int
	cpuSeconds     float64
}

func newTally(m *manifest, frames io.Writer) *tally {
	return &tally{manifest: m, frames: frames, samples: thinned[Sample]{limit: maxSamples}}
}

func (t *tally) add(ctx context.Context, index *rundir.Index, trial int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	outcome, err := index.Read(trial)
	if err != nil {
		return err
	}
	if outcome.Result == nil {
		t.failed++
		t.lastFailure = outcome.Error
		return nil
	}
	r := *outcome.Result
	if !checkSolution(t.manifest.Problem, r) {
		return fault.Input("trial %d of the journal does not belong to this run; copy the run again from the original", trial)
	}
	t.trials++
	t.evaluations += r.Evaluations
	t.cpuSeconds += r.CPUSeconds
	t.ranking.Add(trial, r, verdict.Score(t.manifest.Problem, r))
	t.samples.add(Sample{trial, r.Energy / float64(r.Structure.Len()), Fit(r.Fit)})
	if t.frames == nil {
		return nil
	}
	return writeTrial(t.frames, trial, r)
}

// addFrom adds all the trials of the index from first on.
func (t *tally) addFrom(ctx context.Context, index *rundir.Index, first int) error {
	for trial := range index.From(first) {
		if err := t.add(ctx, index, trial); err != nil {
			return err
		}
	}
	return nil
}

// leading returns the manifest as the best structure sees it.
func (t *tally) leading() *manifest {
	if len(t.ranking.Groups) == 0 {
		return t.manifest
	}
	return t.manifest.about(t.ranking.Groups[0].Best)
}

func (t *tally) evidence() verdict.Evidence {
	evidence := verdict.Evidence{Trials: t.trials}
	if len(t.ranking.Groups) > 0 {
		evidence.Roominess = t.manifest.roominess(t.ranking.Groups[0].Best)
	}
	if reduction := t.leading().Reduction; reduction != nil {
		evidence.Unexplained = reduction.Unexplained
	}
	for _, g := range t.ranking.Groups {
		evidence.Groups = append(evidence.Groups, verdict.Group{Best: g.Best, Count: g.Count})
	}
	return evidence
}

// result lacks only Stop, Missing, Files and Trace.
func (t *tally) result(logs []*rundir.Log) (*Result, error) {
	m, v := t.leading(), verdict.Judge(t.manifest.Problem, t.evidence())
	r := &Result{
		Verdict: v.Level, Reason: v.Reason, Candidates: []Candidate{},
		Trials: t.trials, Failed: t.failed, Evaluations: t.evaluations, CPUSeconds: t.cpuSeconds,
		Potential: m.describePotential(), Warnings: slices.Concat(m.Warnings, m.scanWarnings(), t.warnings(logs)),
		Command: m.Command, Versions: m.Versions,
		Job: m.Job, Data: m.Problem.Data, Reduction: m.Reduction, PotentialSpec: m.Problem.Potential, Samples: t.samples.values,
	}
	if r.Cells = m.Cells; len(t.ranking.Groups) > 0 {
		r.Cells = m.cellsWithBest(m.Problem.CellOf(t.ranking.Groups[0].Best))
	}
	if m.Job.Neutron != nil {
		r.NeutronReduction = &m.Reductions[0][1]
	}
	for i, g := range t.ranking.Groups[:min(len(t.ranking.Groups), maxCandidates)] {
		if i >= minCandidates && (i+1)*g.Best.Structure.Len() > candidateAtoms {
			break
		}
		c, err := newCandidate(t.manifest.about(g.Best).Problem, i+1, g, r)
		if err == nil && i == 0 {
			err = c.adopt(m.refinement(c), r)
		}
		if err != nil {
			return nil, err
		}
		r.Candidates = append(r.Candidates, c)
		for k := 0; i == 0 && k < len(g.Best.Trace); k++ {
			r.Trace = append(r.Trace, TracePoint(g.Best.Trace[k]))
		}
	}
	return r, nil
}

func (t *tally) warnings(logs []*rundir.Log) (warnings []string) {
	if t.failed > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d trials failed; the last: %s", t.failed, t.failed+t.trials, t.lastFailure))
	}
	var sum rundir.Log
	for _, log := range logs {
		sum.Damaged += log.Damaged
		if sum.Retries += log.Retries; log.Retries > 0 {
			sum.LastRetry = log.LastRetry
		}
	}
	if sum.Retries > 0 {
		warnings = append(warnings, fmt.Sprintf("workers lost, whose trials were run again: %d; the last: %s", sum.Retries, sum.LastRetry))
	}
	if sum.Damaged > 0 {
		warnings = append(warnings, fmt.Sprintf("damaged records in the journal, which were skipped: %d", sum.Damaged))
	}
	return warnings
}
