// Package verdict ranks structures and says whether the best one solves the problem, without
// knowing the answer.
package verdict

import (
	"fmt"

	"github.com/comlmp/comlmp/search/internal/trial"
)

// The levels of a verdict.
const (
	Solved    = "solved"
	Doubtful  = "doubtful"
	NotSolved = "not solved"
)

// Evidence is what a run has found so far.
type Evidence struct {
	Trials int
	// Groups is in order of rank.
	Groups []Group
	// Unexplained is the share of the observed intensity that falls on no reflection of the cell.
	Unexplained float64
}

// Group stands for the trials that ended in the same structure.
type Group struct {
	Best  trial.Result
	Count int
}

// Verdict says whether the top-ranked structure is the answer.
type Verdict struct {
	Level, Reason string
}

// Score ranks a result; lower is better.
func Score(p trial.Problem, r trial.Result) float64 {
	return p.Score(r.Energy/float64(r.Structure.Len()), r.Fit.Misfit)
}

// Judge weighs the evidence. The first objection decides.
func Judge(p trial.Problem, e Evidence) Verdict {
	if len(e.Groups) == 0 {
		return Verdict{NotSolved, "no trial has finished"}
	}
	h := hearing{p, e, e.Groups[0].Best}
	for _, objection := range objections {
		if reason := objection.check(h); reason != "" {
			return Verdict{objection.level, reason}
		}
	}
	return Verdict{Solved, fmt.Sprintf("the best structure fits the data and was found in %d of %d trials", e.Groups[0].Count, e.Trials)}
}

// patience is how many trials a run needs for each of its contents, and how many of them must have
// found the best structure, before more are unlikely to change the verdict.
type patience struct{ trials, found int }

var patiences = map[string]patience{Solved: {8, 4}, Doubtful: {20, 8}, NotSolved: {50, 12}}

// briefTrials is the factor on the number of trials for measured intensities, where a trial is short
// and may end in a near miss more often than in the answer.
const briefTrials = 5

// Settled reports whether a run without limits may stop.
func Settled(p trial.Problem, e Evidence) bool {
	enough := func(level string) bool {
		trials := patiences[level].trials * len(p.Contents)
		if p.Measured && p.Data.HasIntensities {
			trials *= briefTrials
		}
		hopeless := e.Unexplained > hopelessUnexplained
		return len(e.Groups) > 0 && e.Trials >= trials && (hopeless || e.Groups[0].Count >= patiences[level].found)
	}
	// Judging takes a while, so it waits until the mildest terms are met.
	return enough(Solved) && (e.Unexplained > hopelessUnexplained || enough(Judge(p, e).Level))
}
