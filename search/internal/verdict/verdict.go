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
	// Roominess is the best structure's volume over the typical one of its atoms, or 0 if unknown.
	Roominess float64
	// Indexed is set if the cell of the best structure was not given.
	Indexed *IndexedCell
}

// IndexedCell is what the positions of the peaks say of a cell.
type IndexedCell struct {
	// Score is the logarithm of its odds against peaks at random.
	Score float64
	// Larger is the volume of the cell that indexes best over that of the best structure, both primitive.
	Larger float64
}

// Group stands for the trials that ended in the same structure.
type Group struct {
	Best  trial.Result
	Count int
	// Score ranks it. Moved is the farthest, in Å, that a refinement has moved one of its atoms, and
	// RBragg is the R factor of the intensities that it ended with.
	Score, Moved, RBragg float64
}

// Verdict says whether the top-ranked structure is the answer.
type Verdict struct {
	Level, Reason string
}

// Score ranks a result; lower is better.
func Score(p trial.Problem, r trial.Result) float64 {
	if r.Solution != nil {
		return r.Solution.Score
	}
	return p.Score(r.Energy/float64(r.Structure.Len()), r.Fit.Misfit)
}

// Judge weighs the evidence. The first objection decides.
func Judge(p trial.Problem, e Evidence) Verdict {
	if len(e.Groups) == 0 {
		return Verdict{NotSolved, "no trial has finished"}
	}
	h := hearing{p, e, e.Groups[0].Best}
	list := objections
	if p.Plan != nil {
		list = symmetricObjections
	}
	for _, objection := range list {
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

// racePatience replaces the numbers of trials where each is a race of many starts. A run that has not
// settled ends after mostRaces.
var racePatience = map[string]int{Solved: 10, Doubtful: 20, NotSolved: 30}

const mostRaces = 60

// briefTrials is the factor on the number of trials for measured intensities, where a trial is short
// and may end in a near miss more often than in the answer.
const briefTrials = 5

// Settled reports whether a run without limits may stop.
func Settled(p trial.Problem, e Evidence) bool {
	hopeless := e.Unexplained > hopelessUnexplained && p.Plan == nil
	enough := func(level string) bool {
		trials := patiences[level].trials * len(p.Contents)
		if p.Plan != nil { // each trial tries all the contents
			trials = racePatience[level]
		} else if p.Measured && p.Data.HasIntensities {
			trials *= briefTrials
		}
		return len(e.Groups) > 0 && e.Trials >= trials && (hopeless || e.Groups[0].Count >= patiences[level].found || p.Plan != nil && e.Trials >= mostRaces)
	}
	// Judging takes a while, so it waits until the mildest terms are met.
	return enough(Solved) && (hopeless || enough(Judge(p, e).Level))
}
