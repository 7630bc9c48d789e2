// Package verdict ranks structures and says whether the best one solves the problem, without
// knowing the answer.
package verdict

import (
	"fmt"

	"github.com/comlmp/comlmp/internal/trial"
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
	Level  string `json:"level"`
	Reason string `json:"reason"`
	// Settled means that more trials are unlikely to change the answer.
	Settled bool `json:"settled"`
}

// Score ranks a result; lower is better.
func Score(p trial.Problem, r trial.Result) float64 {
	return trial.Score(r.Energy/float64(r.Structure.Len()), r.Fit.Misfit, p.Data.HasIntensities)
}

// Judge weighs the evidence.
func Judge(_ trial.Problem, e Evidence) Verdict {
	if len(e.Groups) == 0 {
		return Verdict{Level: NotSolved, Reason: "no trial has finished"}
	}
	top := e.Groups[0]
	switch {
	case top.Best.Fit.Misfit > 0.1:
		return Verdict{Level: NotSolved, Reason: fmt.Sprintf("no structure fits the data (misfit %.2f)", top.Best.Fit.Misfit)}
	case top.Count < 3:
		return Verdict{Level: Doubtful, Reason: fmt.Sprintf("the best structure was found in only %d trials", top.Count)}
	}
	return Verdict{Solved, fmt.Sprintf("the best structure fits the data and was found %d times", top.Count), e.Trials >= 8}
}
